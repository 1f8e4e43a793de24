package io.bloomgate.cli;

import io.bloomgate.rules.text.Words;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads numbers and file names, and refuses them in a user's words rather than in Java's. */
final class ArgumentTypes {
  private ArgumentTypes() {}

  /** Reaches only the commands that have been added so far. */
  static void registerWith(CommandLine commandLine) {
    ITypeConverter<Integer> ints = text -> wholeNumber(text, Integer::valueOf);
    ITypeConverter<Long> longs = text -> wholeNumber(text, Long::valueOf);
    commandLine
        .registerConverter(int.class, ints)
        .registerConverter(Integer.class, ints)
        .registerConverter(long.class, longs)
        .registerConverter(Long.class, longs)
        .registerConverter(double.class, ArgumentTypes::number)
        .registerConverter(Double.class, ArgumentTypes::number)
        .registerConverter(Path.class, ArgumentTypes::path);
  }

  private static <T> T wholeNumber(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (NumberFormatException refused) {
      throw refusal(
          text, text.matches("-?\\d+") ? "is out of range" : "is not a whole number, in digits");
    }
  }

  private static Double number(String text) {
    try {
      return Double.valueOf(text);
    } catch (NumberFormatException refused) {
      throw refusal(text, "is not a number such as 2 or 0.25");
    }
  }

  private static Path path(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException refused) {
      throw refusal(text, "has letters that this locale lacks; set LC_ALL=C.UTF-8");
    }
  }

  private static TypeConversionException refusal(String text, String cause) {
    return new TypeConversionException(Words.quote(text) + " " + cause);
  }
}
