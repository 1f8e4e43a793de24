package io.bloomgate.cli.controller;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.PortRange;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Option;

/** Where the controller is, and how to log in to it. */
final class ControllerOptions {
  @Option(
      names = "--url",
      paramLabel = "URL",
      defaultValue = "${env:BLOOMGATE_URL:-http://127.0.0.1:8181}",
      description = "The controller (default: BLOOMGATE_URL, else http://127.0.0.1:8181).")
  private URI url;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description =
          "Holds the admin's password (default: the password in BLOOMGATE_PASSWORD,"
              + " else that of the controller's default state folder).")
  private Path passwordFile;

  ControllerClient client() {
    if (url.getHost() == null
        || url.getPort() > PortRange.MAX_PORT
        || !Set.of("http", "https").contains(String.valueOf(url.getScheme()))) {
      throw new InputException("--url takes an address like http://127.0.0.1:8181, not " + url);
    }
    return new ControllerClient(url, "admin", password());
  }

  private String password() {
    Map<String, String> environment = System.getenv();
    if (passwordFile == null && environment.containsKey("BLOOMGATE_PASSWORD")) {
      return environment.get("BLOOMGATE_PASSWORD");
    }
    String home = environment.getOrDefault("HOME", ".");
    String states = environment.getOrDefault("XDG_STATE_HOME", home + "/.local/state");
    Path file =
        passwordFile != null ? passwordFile : Path.of(states, "bloomgate", "admin-password");
    try {
      return Files.readString(file).replace("\ufeff", "").strip();
    } catch (IOException e) {
      throw new InputException(
          "cannot read the controller's password in "
              + file
              + "; start 'bloomgate controller', or give --password-file or BLOOMGATE_PASSWORD",
          e);
    }
  }
}
