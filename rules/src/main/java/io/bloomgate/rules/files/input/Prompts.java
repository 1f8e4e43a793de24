package io.bloomgate.rules.files.input;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Knows the lines that a terminal adds to a command's output. */
public final class Prompts {
  private static final String PROMPT = "(?:\\[[^\\]]{1,200}] ?|[\\w@:~/.()-]{0,200})[$#>]";
  private static final Pattern AROUND_OUTPUT =
      Pattern.compile(
          PROMPT
              + "( .*|sh(ow)? .*|exit)?|\\*\\*\\* \\S+ -+|--More--|\\{(master|backup)\\S*}|\"?sep=.*");

  /** A router's prompt needs no space after it, but {@code $IPT} is a shell's variable. */
  private static final Pattern TYPED =
      Pattern.compile("(?s)" + PROMPT + "(?:\\s+|$|(?<=[\\w)][#>])(?=[A-Za-z\\d!^]))(.*)");

  private static final Pattern PAGER = Pattern.compile("^(--More--|<--- More --->)\\s*");

  private Prompts() {}

  /** A line without the pager's question that a log of the session has kept before it. */
  public static String withoutPager(CharSequence line) {
    return PAGER.matcher(line).replaceFirst("");
  }

  public static boolean isPrompt(CharSequence line) {
    return line.length() < 400 && AROUND_OUTPUT.matcher(line).matches();
  }

  /** What was typed after the prompt that starts a line, or null if none does. */
  public static String typedAt(CharSequence line) {
    Matcher typed = TYPED.matcher(line);
    return typed.matches() ? typed.group(1) : null;
  }
}
