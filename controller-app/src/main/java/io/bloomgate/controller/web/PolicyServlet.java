package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bloomgate.controller.Application;
import io.bloomgate.controller.disk.StateDisk;
import io.bloomgate.controller.policy.Load;
import io.bloomgate.controller.policy.NewRule;
import io.bloomgate.controller.policy.PolicyEditor;
import io.bloomgate.controller.policy.Preview;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.core.policy.PolicyInForce;
import io.bloomgate.core.review.Findings;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.Loading;
import io.bloomgate.rules.files.RuleFiles;
import io.bloomgate.rules.files.flows.PolicyText;
import io.bloomgate.rules.files.json.PolicyJson;
import io.bloomgate.rules.files.ruleset.RuleFile;
import io.bloomgate.rules.files.ruleset.RuleOptions;
import io.bloomgate.rules.lists.PolicyDocument;
import io.bloomgate.rules.lists.RuleId;
import io.bloomgate.rules.text.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;

/** The routes that read and edit the policy, under {@code /bloomgate/api/}. */
final class PolicyServlet extends HttpServlet {
  static final List<String> ROUTES =
      List.of(
          "rules", "hits", "policy", "history", "check", "add", "remove", "load", "diff", "undo");

  private static final long serialVersionUID = 1L;
  private static final int MOST_FINDINGS = 1_000;
  private static final long MAX_SWITCH = -1L;
  private static final long MAX_PORT = 0xffff_ffffL;

  private final transient Application application;

  private interface Route {
    void answer(String name) throws IOException, InterruptedException;
  }

  PolicyServlet(Application application) {
    this.application = application;
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    serve(
        request,
        response,
        route -> {
          switch (route) {
            case "rules" -> Answers.json(response, rules(request));
            case "hits" -> Answers.json(response, hits(request));
            case "policy" -> download(request, response);
            case "history" -> Answers.json(response, history());
            case "check" -> Answers.json(response, check());
            default ->
                Answers.refuse(
                    response, HttpServletResponse.SC_METHOD_NOT_ALLOWED, route + " takes POST");
          }
        });
  }

  @Override
  protected void doPost(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    // Another site's form can send neither type, so it cannot edit with a browser's saved login.
    if (!String.valueOf(request.getContentType())
        .matches("(?i)application/(json|octet-stream)\\b.*")) {
      Answers.refuse(
          response,
          HttpServletResponse.SC_UNSUPPORTED_MEDIA_TYPE,
          "give the Content-Type application/json, or application/octet-stream for a file");
      return;
    }
    PolicyEditor editor = application.editor();
    serve(
        request,
        response,
        route -> {
          List<String> warnings = new ArrayList<>();
          switch (route) {
            case "add" -> Answers.json(response, add(request));
            case "remove" -> Answers.json(response, remove(request));
            case "load" -> Answers.json(response, editor.load(loadOf(request, warnings), warnings));
            case "diff" ->
                Answers.json(response, Preview.of(loadOf(request, warnings), policy(), warnings));
            case "undo" -> Answers.json(response, editor.undo());
            default ->
                Answers.refuse(
                    response, HttpServletResponse.SC_METHOD_NOT_ALLOWED, route + " takes GET");
          }
        });
  }

  private static void serve(HttpServletRequest request, HttpServletResponse response, Route route)
      throws IOException {
    String path = request.getServletPath();
    try {
      route.answer(path.substring(path.lastIndexOf('/') + 1));
    } catch (StateDisk.Full e) {
      response.setStatus(HttpServletResponse.SC_CONFLICT);
      Answers.json(response, BodyGuard.error("resource-denied", e.getMessage()));
    } catch (InputException e) {
      Answers.refuse(response, HttpServletResponse.SC_BAD_REQUEST, e.getMessage());
    } catch (IOException e) {
      Answers.refuse(response, HttpServletResponse.SC_SERVICE_UNAVAILABLE, e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      Answers.refuse(
          response, HttpServletResponse.SC_SERVICE_UNAVAILABLE, "the controller is stopping");
    }
  }

  private PolicyInForce policy() {
    return application.stored().settled().policy();
  }

  private Object rules(HttpServletRequest request) {
    Parameters asked =
        Parameters.ofQuery(
            request, "search", "name", "list", "unused", "sort", "descending", "offset", "limit");
    return RulePages.page(policy(), asked, application::numberOf);
  }

  private Object hits(HttpServletRequest request) throws InterruptedException {
    Parameters asked =
        Parameters.ofQuery(request, "search", "name", "list", "unused", "sort", "descending");
    List<String> uncounted = application.recount();
    return RulePages.hits(policy(), asked, application::numberOf, uncounted);
  }

  private void download(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    String format = Parameters.ofQuery(request, "format").text("format").orElse("text");
    PolicyDocument policy = policy().document();
    if (!application.stored().settled().error().isEmpty()) {
      throw new InputException(
          "the stored policy cannot be used, so only RESTCONF has it: "
              + application.stored().settled().error());
    }
    switch (format) {
      case "json" -> Answers.send(response, "application/json", PolicyJson.toBytes(policy));
      case "text" ->
          Answers.send(
              response,
              "text/plain",
              (String.join("\n", PolicyText.linesOf(policy)) + "\n").getBytes(UTF_8));
      default -> throw new InputException("format takes text or json, not " + Words.quote(format));
    }
  }

  private Object history() {
    return Map.of(
        "history",
        application.stored().changes().stream()
            .map(
                step ->
                    Map.of(
                        "number",
                        step.number(),
                        "time",
                        RulePages.timeOf(step.millis()),
                        "summary",
                        step.summary(),
                        "rules",
                        step.rules()))
            .toList());
  }

  private Object check() {
    List<Findings.Finding> found = Findings.of(policy()).toList();
    int shown = Math.min(found.size(), MOST_FINDINGS);
    return Map.of("findings", found.subList(0, shown), "more", found.size() - shown);
  }

  private Object add(HttpServletRequest request) throws IOException, InterruptedException {
    Parameters rule =
        Parameters.ofBody(
            request, "name", "list", "priority", "match", "actions", "switch", "pinned", "replace");
    return application
        .editor()
        .add(
            new NewRule(
                rule.text("list").orElse(RuleId.NO_LIST),
                rule.text("name").orElse(null),
                rule.number("priority", Integer.MAX_VALUE).orElse(null),
                rule.text("match").orElse(null),
                rule.text("actions").orElse(null),
                rule.numberOrAny("switch", MAX_SWITCH).orElse(null),
                rule.text("pinned").map(given -> rule.flag("pinned")).orElse(null),
                rule.flag("replace")));
  }

  private Object remove(HttpServletRequest request) throws IOException, InterruptedException {
    Parameters what = Parameters.ofBody(request, "name", "list", "all");
    if (what.text("name").stream().count() + what.text("list").stream().count()
        != (what.flag("all") ? 0 : 1)) {
      throw new InputException("give one of name, list and all; a list's rule is LIST/NAME");
    }
    if (what.flag("all")) {
      return application.editor().removeAll();
    }
    return what.text("name").isPresent()
        ? application.editor().removeRule(what.text("name").get())
        : application.editor().removeList(what.text("list").get());
  }

  private static Load loadOf(HttpServletRequest request, List<String> warnings) throws IOException {
    Parameters asked =
        Parameters.ofQuery(
            request,
            "file",
            "list",
            "priority",
            "action",
            "on",
            "switch",
            "in-port",
            "default-actions",
            "format",
            "table",
            "skip-unsupported");
    Loading loading =
        new Loading(
            // An empty name is refused: taken for none, it would replace the whole policy.
            asked.values().get("list"),
            asked.text("default-actions").orElse(null),
            asked.text("action").orElse(null),
            asked.text("on").orElse(null));
    RuleOptions options =
        RuleOptions.forPolicy(warnings::add)
            .atMost(PolicyReader.MAX_RULES)
            .inFormat(asked.text("format").orElse(null))
            .onlyTable(asked.text("table").orElse(null))
            .skippingUnsupported(asked.flag("skip-unsupported"));
    InputStream body = new ByteArrayInputStream(BodyGuard.readLimited(request.getInputStream()));
    RuleFile file = RuleFiles.read(asked.text("file").orElse("the body"), body, options);
    return new Load(
        loading.documentOf(file, warnings::add),
        loading.list(),
        asked.number("priority", Integer.MAX_VALUE).orElse(null),
        asked.numberOrAny("switch", MAX_SWITCH).orElse(null),
        asked.numberOrAny("in-port", MAX_PORT).orElse(null));
  }
}
