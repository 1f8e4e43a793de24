package io.bloomgate.rules.files.netfilter;

import io.bloomgate.rules.files.input.Lines;
import io.bloomgate.rules.files.input.Prompts;
import io.bloomgate.rules.files.input.Script;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** The lines of a saved ruleset, a script or a session, each as the words of a command. */
final class Commands {
  /** At a prompt, people type much else. What has none of these words changes no rule. */
  private static final Pattern CHANGE =
      Pattern.compile("\\s(-[AIDRNPFXjg]|--[a-z-]+|create|add|del|flush|destroy|swap)(\\s|$)");

  private Commands() {}

  /** Errors of {@code commands} get their line. */
  static void forEach(
      Lines lines, Consumer<String> comments, BiConsumer<Long, List<String>> commands) {
    Script script = new Script(lines);
    lines.keepComments();
    while (lines.next()) {
      if (!lines.saysSomething()) {
        comments.accept(lines.toString());
        continue;
      }
      long number = lines.number();
      String line = Script.unwrapped(script.wholeLine());
      String typed = Prompts.typedAt(line);
      if (typed == null ? !Prompts.isPrompt(line) : CHANGE.matcher(typed).find()) {
        lines
            .source()
            .atLine(
                number,
                () ->
                    script
                        .commandsOf(typed == null ? line : typed)
                        .forEach(words -> commands.accept(number, words)));
      }
    }
  }
}
