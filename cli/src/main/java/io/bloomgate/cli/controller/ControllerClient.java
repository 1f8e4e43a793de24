package io.bloomgate.cli.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.Base64;

/** The controller's REST API. A refusal becomes one line with the controller's reason. */
final class ControllerClient {
  private static final String STATISTICS = "bloomgate:statistics";
  private static final Duration PATIENCE = Duration.ofMinutes(4);
  private static final ObjectMapper JSON = new ObjectMapper();

  private final URI base;
  private final String login;

  ControllerClient(URI base, String user, String password) {
    this.base = base;
    this.login = Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
  }

  JsonNode statistics() throws IOException {
    byte[] body = call("GET", STATISTICS, null);
    if (body == null) {
      throw new IOException(base + " does not run Bloomgate, or is still starting");
    }
    return JSON.readTree(body).path(STATISTICS);
  }

  /** The known hosts, by switch and port. */
  JsonNode hosts() throws IOException {
    byte[] body = call("GET", "/bloomgate/api/hosts", null);
    if (body == null) {
      throw new IOException(
          base + " does not list hosts: it is of an earlier release, or starting");
    }
    return JSON.readTree(body).path("hosts");
  }

  /** The answer's body, or null if there is no such data. */
  byte[] call(String method, String resource, byte[] body) throws IOException {
    int status;
    byte[] answer;
    try {
      HttpURLConnection connection = open(method, resource);
      if (body != null) {
        connection.setDoOutput(true);
        try (OutputStream out = connection.getOutputStream()) {
          out.write(body);
        }
      }
      status = connection.getResponseCode();
      try (InputStream in =
          status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
        answer = in == null ? new byte[0] : in.readAllBytes();
      }
    } catch (IOException e) {
      throw new IOException(
          "no controller answers at %s (%s); start one with 'bloomgate controller', or give --url"
              .formatted(base, e.getMessage()),
          e);
    }
    if (status < 300) {
      return answer;
    }
    if (status == HttpURLConnection.HTTP_UNAUTHORIZED) {
      throw new IOException(base + " refused the password; give --password-file");
    }
    if (status == HttpURLConnection.HTTP_NOT_FOUND && body == null) {
      return null;
    }
    if (status >= 400 && status < 500) {
      throw new InputException("the controller refused: " + reason(status, answer));
    }
    throw new IOException("the controller failed: " + reason(status, answer));
  }

  private HttpURLConnection open(String method, String resource) throws IOException {
    URI uri = base.resolve(resource.startsWith("/") ? resource : "/rests/data/" + resource);
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    connection.setRequestMethod(method);
    connection.setInstanceFollowRedirects(false);
    connection.setConnectTimeout(5_000);
    connection.setReadTimeout((int) PATIENCE.toMillis());
    connection.setRequestProperty("Authorization", "Basic " + login);
    connection.setRequestProperty("Content-Type", "application/json");
    connection.setRequestProperty("Accept", "application/json");
    return connection;
  }

  private static String reason(int status, byte[] answer) {
    try {
      JsonNode message = JSON.readTree(answer).findValue("error-message");
      return message == null ? "HTTP status " + status : printable(message.asText());
    } catch (IOException notJson) {
      return "HTTP status " + status;
    }
  }

  /** Text that other people wrote, without what would steer a terminal. */
  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
