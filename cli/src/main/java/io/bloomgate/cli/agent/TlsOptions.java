package io.bloomgate.cli.agent;

import io.bloomgate.agent.control.TlsFiles;
import io.bloomgate.rules.InputException;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The files for an OpenFlow connection over mutual TLS. */
final class TlsOptions {
  @Option(
      names = "--private-key",
      paramLabel = "PEM",
      description = "For ssl: and pssl:, our key, in PKCS #8.")
  private Path privateKey;

  @Option(names = "--certificate", paramLabel = "PEM", description = "Our certificate.")
  private Path certificate;

  @Option(
      names = "--ca-cert",
      paramLabel = "PEM",
      description = "The authority that must have signed the peer's certificate.")
  private Path authority;

  /** The files, or null if none is given. */
  TlsFiles files() {
    if (privateKey == null && certificate == null && authority == null) {
      return null;
    } else if (privateKey == null || certificate == null || authority == null) {
      throw new InputException("give --private-key, --certificate and --ca-cert together");
    }
    return new TlsFiles(privateKey, certificate, authority);
  }
}
