package io.bloomgate.agent.frame;

/**
 * The work that a frame's sender left to its card. Places count back from the frame's end, so that
 * pushing and popping tags does not move them.
 */
final class Offload {
  /** Where the unfinished checksum's range begins; 0 if there is none. */
  int checksummedLength;

  /** Where in that range the checksum goes. Until finished it holds the pseudo-header's sum. */
  int checksumOffset;

  /** The kind of pending segmentation, in virtio's numbers; 0 if there is none. */
  int segmentation;

  /** The payload of each segment but the last. */
  int segmentSize;

  /** Where the outer IP header of a frame to be segmented begins. */
  int outerIpLength;

  /** Where the IP header of the segmented protocol begins: further in, if there is a tunnel. */
  int innerIpLength;

  /** Where a tunnel's UDP header begins; 0 if there is none. */
  int tunnelUdpLength;

  boolean isChecksumPending() {
    return checksummedLength != 0;
  }

  boolean isSegmented() {
    return segmentation != 0;
  }

  void clear() {
    checksummedLength = 0;
    segmentation = 0;
  }

  void copyFrom(Offload other) {
    checksummedLength = other.checksummedLength;
    checksumOffset = other.checksumOffset;
    segmentation = other.segmentation;
    segmentSize = other.segmentSize;
    outerIpLength = other.outerIpLength;
    innerIpLength = other.innerIpLength;
    tunnelUdpLength = other.tunnelUdpLength;
  }
}
