package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import javax.servlet.http.HttpServletResponse;

/** How every route under {@code /bloomgate} answers. */
final class Answers {
  private static final String JSON = "application/json";

  private Answers() {}

  static void refuse(HttpServletResponse response, int status, String message) throws IOException {
    response.setStatus(status);
    json(response, BodyGuard.error("invalid-value", message));
  }

  static void json(HttpServletResponse response, Object value) throws IOException {
    send(response, JSON, new Gson().toJson(value).getBytes(UTF_8));
  }

  static void send(HttpServletResponse response, String type, byte[] body) throws IOException {
    response.setContentType(type + "; charset=utf-8");
    response.setHeader("Cache-Control", "no-cache");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader(
        "Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'");
    response.setContentLength(body.length);
    response.getOutputStream().write(body);
  }
}
