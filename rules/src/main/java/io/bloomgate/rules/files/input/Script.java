package io.bloomgate.rules.files.input;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The commands of a straight shell script, or of a session at a prompt. It knows quotes, continued
 * lines and plain variables. Loops, conditions and substituted commands are refused.
 */
public final class Script {
  private static final int MAX_COMMAND_LENGTH = 16_384;
  private static final Pattern ASSIGNMENT = Pattern.compile("(?s)([A-Za-z_]\\w*)=(.*)");
  private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");
  private static final Pattern PIECE =
      Pattern.compile(
          "'([^']*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\"|\\\\(.)|([^\\s'\"\\\\;&|]++|[;&|])");

  /** A line that a program saved, which no shell will read. */
  private static final Pattern SAVED = Pattern.compile("-|\\[\\d");

  private static final Pattern REDIRECTION = Pattern.compile("\\d?>>?(&\\d|\\s*[^\\s;&|]+)");
  private static final Pattern COMMAND =
      Pattern.compile(
          "(/\\S*/)?(sudo|sh|export|readonly|set|echo|printf|sleep|cd|ifconfig|sysctl|modprobe|ovs-\\w+"
              + "|dpctl|for|while|until|if|case|function|eval|source|\\.|\\$\\S+)\\s"
              + "|exit\\b|ip\\s+(link|addr|address|netns|route)\\s|\\w+\\s*\\(\\)"
              // An assignment, unless it is a flow with one field.
              + "|(?!(?i:actions?|priority|table|cookie|in_port|(nw|dl|tp|eth|ipv\\d)_\\w+)=)"
              + "[A-Za-z_]\\w*=(\"[^\"]*\"|'[^']*'|[^\\s,]*|[$`].*)(\\s+#.*)?$");
  private static final Set<String> LAUNCHERS = Set.of("sudo", "sh", "export", "readonly");
  private static final Set<String> CONTROL =
      Set.of("for", "while", "until", "if", "case", "function", "eval", "source", ".");

  /** Commands that change no rule. */
  private static final Set<String> HARMLESS =
      Set.of(
          ("set echo printf sleep true cd ip ifconfig sysctl modprobe ovs-vsctl ovs-appctl ping"
                  + " pingall clear")
              .split(" ", -1));

  private final Lines lines;
  private final Map<String, String> variables = new HashMap<>();
  private boolean exited;

  public Script(Lines lines) {
    this.lines = lines;
  }

  /** Whether a line is a shell's, rather than a title or a bare record. */
  public static boolean isCommand(String line) {
    return COMMAND.matcher(line).lookingAt();
  }

  /** Takes off the quotes of a spreadsheet that saved a line as one cell. */
  public static String unwrapped(String line) {
    return line.startsWith("\"") && !line.startsWith("\"$")
        ? line.replace("\"\"", "\0").replace("\"", "").replace('\0', '"')
        : line;
  }

  /** The current line, joined with those that a backslash at its end continues it on. */
  public String wholeLine() {
    StringBuilder whole = new StringBuilder(lines.toString());
    while (whole.charAt(whole.length() - 1) == '\\' && lines.next()) {
      whole.setLength(whole.length() - 1);
      whole.append(lines.indent() > 0 ? " " : "").append(lines.toString());
      if (whole.length() > Lines.MAX_LENGTH) {
        throw lines.error("the line is longer than 1 MB");
      }
    }
    return whole.toString();
  }

  /** A line's commands, each with its program's bare name first, but for the harmless ones. */
  public List<List<String>> commandsOf(String line) {
    if (line.length() > MAX_COMMAND_LENGTH) {
      throw new InputException("a command has at most " + MAX_COMMAND_LENGTH + " characters");
    }
    List<List<String>> commands = new ArrayList<>();
    for (List<String> words : split(line, !SAVED.matcher(line).lookingAt())) {
      while (!words.isEmpty() && LAUNCHERS.contains(words.getFirst())) {
        words.removeFirst();
      }
      if (words.isEmpty()) {
        continue;
      }
      String first = words.getFirst();
      Matcher assignment = ASSIGNMENT.matcher(first);
      if (CONTROL.contains(first) || first.endsWith("()")) {
        throw new InputException(
            "a script with " + Words.quote(first) + " is not read; run it, and save its result");
      } else if (exited) {
        throw new InputException("the command comes after exit");
      } else if (first.equals("exit")) {
        exited = true;
      } else if (words.size() == 1 && assignment.matches()) {
        variables.put(assignment.group(1), assignment.group(2));
      } else {
        words.set(0, first.substring(first.lastIndexOf('/') + 1));
        if (!HARMLESS.contains(words.getFirst())) {
          commands.add(words);
        }
      }
    }
    return commands;
  }

  private List<List<String>> split(String line, boolean hasOperators) {
    List<List<String>> commands = new ArrayList<>(List.of(new ArrayList<>()));
    Matcher piece = PIECE.matcher(line);
    Matcher redirection = REDIRECTION.matcher(line);
    boolean inWord = false;
    for (int at = 0; at < line.length() && (inWord || line.charAt(at) != '#'); ) {
      char c = line.charAt(at);
      if (c <= ' ' || (hasOperators && (c == ';' || c == '&' || c == '|'))) {
        if (c > ' ') {
          commands.add(new ArrayList<>());
        }
        inWord = false;
        at++;
      } else if (!inWord && redirection.region(at, line.length()).lookingAt()) {
        at = redirection.end();
      } else if (piece.region(at, line.length()).lookingAt()) {
        List<String> words = commands.getLast();
        for (String part : textOf(piece)) {
          words.add((inWord ? words.removeLast() : "") + part);
          inWord = false;
        }
        inWord = true;
        at = piece.end();
      } else {
        throw new InputException("a quote is not closed in " + Words.quote(line.substring(at)));
      }
    }
    return commands;
  }

  /** Outside quotes, a variable may hold several words. */
  private List<String> textOf(Matcher piece) {
    if (piece.group(4) != null) {
      return List.of(expanded(piece.group(4)).split(" +", -1));
    } else if (piece.group(2) != null) {
      return List.of(expanded(piece.group(2)).replace("\\\"", "\""));
    }
    return List.of(piece.group(1) == null ? piece.group(3) : piece.group(1));
  }

  /** A variable that the script does not set stays as it is, for a parser to refuse. */
  private String expanded(String text) {
    int[] length = {0};
    return text.indexOf('$') < 0
        ? text
        : VARIABLE
            .matcher(text)
            .replaceAll(
                found -> {
                  String name = found.group(1) == null ? found.group(2) : found.group(1);
                  String value = variables.getOrDefault(name, found.group());
                  length[0] += value.length();
                  if (length[0] > MAX_COMMAND_LENGTH) {
                    throw new InputException(
                        "variables make a word longer than " + MAX_COMMAND_LENGTH);
                  }
                  return Matcher.quoteReplacement(value);
                });
  }
}
