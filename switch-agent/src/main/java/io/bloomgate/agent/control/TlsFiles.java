package io.bloomgate.agent.control;

import io.bloomgate.rules.InputException;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLException;

/**
 * The PEM files for mutual TLS. As in Open vSwitch, a peer is trusted for who signed its
 * certificate, not for the name in it.
 *
 * @param privateKey the switch's key, in PKCS #8 and not encrypted
 * @param certificate the switch's certificate
 * @param authority the certificates that may sign a peer's
 */
public record TlsFiles(Path privateKey, Path certificate, Path authority) {
  /** Refuses a secure endpoint for which the files are null. */
  public static void requireFor(Endpoint endpoint, TlsFiles files) {
    if (endpoint.secure() && files == null) {
      throw new InputException(endpoint + " needs --private-key, --certificate and --ca-cert");
    }
  }

  /** The context of the connecting or of the listening side. Both demand the peer's certificate. */
  public SslContext context(boolean connecting) {
    for (Path file : List.of(privateKey, certificate, authority)) {
      if (!Files.isReadable(file) || Files.isDirectory(file)) {
        throw new InputException("cannot read " + file + "; check its name and permissions");
      }
    }
    try {
      SslContextBuilder builder =
          connecting
              ? SslContextBuilder.forClient().keyManager(certificate.toFile(), privateKey.toFile())
              : SslContextBuilder.forServer(certificate.toFile(), privateKey.toFile())
                  .clientAuth(ClientAuth.REQUIRE);
      return builder
          .sslProvider(SslProvider.JDK)
          .protocols("TLSv1.3", "TLSv1.2")
          .trustManager(authority.toFile())
          .build();
    } catch (IllegalArgumentException | SSLException e) {
      throw new InputException(
          e.getMessage() + "; give PEM files, the key in PKCS #8 with no password", e);
    }
  }
}
