package io.bloomgate.controller.web;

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
 * The dashboard's files, the metrics, the hosts, and under {@code internal/} what only the page
 * needs. No request here changes anything.
 */
final class DashboardServlet extends HttpServlet {
  private static final long serialVersionUID = 1L;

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
        case "/metrics" ->
            Answers.send(
                response,
                Metrics.CONTENT_TYPE,
                Metrics.of(application.snapshot(), application.policy(), application.lastChange()));
        case "/api/hosts" -> Answers.json(response, queries.hosts(id, parameter(request, "limit")));
        case "/internal/ports" -> Answers.json(response, queries.portNames(id));
        case "/internal/choices" -> Answers.json(response, Queries.choices());
        case "/internal/picture" -> Answers.json(response, queries.about(id, "picture", ""));
        case "/internal/entries" ->
            Answers.json(response, queries.about(id, "entries", parameter(request, "search")));
        case "/internal/trace" ->
            Answers.json(response, queries.about(id, "trace", parameter(request, "packet")));
        default -> sendFile(response, path);
      }
    } catch (InputException e) {
      Answers.refuse(response, HttpServletResponse.SC_BAD_REQUEST, e.getMessage());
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
        Answers.refuse(response, HttpServletResponse.SC_NOT_FOUND, "there is no such page");
      } else {
        Answers.send(response, CONTENT_TYPES.get(file.group(1)), in.readAllBytes());
      }
    }
  }
}
