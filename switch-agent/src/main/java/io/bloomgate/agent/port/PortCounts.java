package io.bloomgate.agent.port;

/**
 * A port's traffic since it was added. A frame whose segmentation is pending counts once.
 *
 * @param receiveDrops frames lost because the switch was too slow
 * @param receiveErrors frames too long, or with offloads that did not fit them; not switched
 * @param malformed frames with a cut or senseless header; switched on the fields that they have
 * @param transmitDrops frames that the interface had no room for, or was down for
 * @param transmitErrors frames that it refused, such as those longer than its MTU
 */
public record PortCounts(
    long receivedPackets,
    long receivedBytes,
    long receiveDrops,
    long receiveErrors,
    long malformed,
    long transmittedPackets,
    long transmittedBytes,
    long transmitDrops,
    long transmitErrors) {}
