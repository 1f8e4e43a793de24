package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.bloomgate.controller.Application;
import io.bloomgate.rules.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;

/**
 * The dashboard's files, the metrics, and under {@code internal/} what the page needs beyond
 * RESTCONF. No request here changes anything: the page makes its changes over RESTCONF.
 */
final class DashboardServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

  private static final String JSON = "application/json";
  private static final Pattern FILE = Pattern.compile("/[\\w-]+(?:\\.\\w+)*\\.(html|css|js)");
  private static final Map<String, String> CONTENT_TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");

  private final transient Application application;
  private final transient Queries queries;

  DashboardServlet(Application application) {
    this.application = application;
    this.queries = new Queries(application);
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String path = request.getServletPath() + Objects.requireNonNullElse(request.getPathInfo(), "");
    String id = parameter(request, "switch");
    try {
      switch (path) {
        case "" -> response.sendRedirect(request.getContextPath() + "/");
        case "/" -> sendFile(response, "/index.html");
        case "/metrics" -> send(response, Metrics.CONTENT_TYPE, Metrics.of(application.snapshot()));
        case "/api/hosts" -> sendJson(response, queries.hosts(id, parameter(request, "limit")));
        case "/internal/ports" -> sendJson(response, queries.portNames(id));
        case "/internal/choices" -> sendJson(response, Queries.choices());
        case "/internal/picture" -> sendJson(response, queries.picture(id));
        case "/internal/entries" ->
            sendJson(response, queries.entries(id, parameter(request, "search")));
        case "/internal/trace" ->
            sendJson(response, queries.trace(id, parameter(request, "packet")));
        default -> sendFile(response, path);
      }
    } catch (InputException e) {
      refuse(response, HttpServletResponse.SC_BAD_REQUEST, e.getMessage());
    }
  }

  /** Reads a file of rules in any format, and answers with the policy as RESTCONF takes it. */
  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    if (!"/internal/read-rules".equals(request.getPathInfo())) {
      refuse(response, HttpServletResponse.SC_NOT_FOUND, "there is no such page");
      return;
    }
    try {
      byte[] file = BodyGuard.readLimited(request.getInputStream());
      sendJson(response, Queries.readRules(parameter(request, "name"), file));
    } catch (InputException e) {
      refuse(response, HttpServletResponse.SC_BAD_REQUEST, e.getMessage());
    }
  }

  private static String parameter(HttpServletRequest request, String name) {
    return Objects.requireNonNullElse(request.getParameter(name), "");
  }

  private static void sendFile(HttpServletResponse response, String path) throws IOException {
    Matcher file = FILE.matcher(path);
    try (InputStream in =
        file.matches() ? DashboardServlet.class.getResourceAsStream("/dashboard" + path) : null) {
      if (in == null) {
        refuse(response, HttpServletResponse.SC_NOT_FOUND, "there is no such page");
      } else {
        send(response, CONTENT_TYPES.get(file.group(1)), in.readAllBytes());
      }
    }
  }

  private static void refuse(HttpServletResponse response, int status, String message)
      throws IOException {
    response.setStatus(status);
    sendJson(response, BodyGuard.error("invalid-value", message));
  }

  private static void sendJson(HttpServletResponse response, Object value) throws IOException {
    send(response, JSON, new Gson().toJson(value).getBytes(UTF_8));
  }

  private static void send(HttpServletResponse response, String type, byte[] body)
      throws IOException {
    response.setContentType(type + "; charset=utf-8");
    response.setHeader("Cache-Control", "no-cache");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader(
        "Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'");
    response.setContentLength(body.length);
    response.getOutputStream().write(body);
  }
}
