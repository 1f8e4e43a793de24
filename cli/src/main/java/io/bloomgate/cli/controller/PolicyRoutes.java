package io.bloomgate.cli.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.lists.PolicyDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.util.Map;
import java.util.StringJoiner;
import java.util.zip.GZIPOutputStream;

/** The controller's routes for its policy. A value that is null is left out of a request. */
record PolicyRoutes(ControllerClient client) {
  private static final ObjectMapper JSON = new ObjectMapper();

  JsonNode get(String route, Map<String, String> query) throws IOException {
    return JSON.readTree(bytes(route, query));
  }

  byte[] bytes(String route, Map<String, String> query) throws IOException {
    return call("GET", route, query, null);
  }

  JsonNode post(String route, Map<String, ?> members) throws IOException {
    return JSON.readTree(call("POST", route, Map.of(), JSON.writeValueAsBytes(members)));
  }

  /** Sends a policy compressed, so that the largest that there can be fits one body. */
  JsonNode post(String route, Map<String, String> query, PolicyDocument policy) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(body)) {
      out.write(PolicyJson.toBytes(policy));
    }
    return JSON.readTree(call("POST", route, query, body.toByteArray()));
  }

  private byte[] call(String method, String route, Map<String, String> query, byte[] body)
      throws IOException {
    StringJoiner resource = new StringJoiner("&", "/bloomgate/api/" + route + "?", "");
    query.forEach(
        (name, value) -> {
          if (value != null) {
            resource.add(name + "=" + URLEncoder.encode(value, UTF_8));
          }
        });
    byte[] answer = client.call(method, resource.toString(), body);
    if (answer == null) {
      throw new IOException("the controller is still starting, or is of an earlier release");
    }
    return answer;
  }
}
