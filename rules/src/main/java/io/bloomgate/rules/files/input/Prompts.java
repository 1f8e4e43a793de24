package io.bloomgate.rules.files.input;

import java.util.regex.Pattern;

/** Knows the lines that a terminal adds to a command's output. */
public final class Prompts {
  private static final Pattern PROMPT =
      Pattern.compile(
          "(\\[[^\\]]+] ?[$#>]|[\\w@:~/.()-]*[$#>])( .*|sh(ow)? .*|exit)?"
              + "|\\*\\*\\* \\S+ -+|--More--|\\{(master|backup)\\S*}|\"?sep=.*");

  private Prompts() {}

  public static boolean isPrompt(CharSequence line) {
    return line.length() < 400 && PROMPT.matcher(line).matches();
  }
}
