package io.bloomgate.cli.common;

import java.util.concurrent.Callable;

/**
 * A command of {@code bloomgate}. A class named {@code NameCommand} and annotated with
 * {@code @AutoService(Subcommand.class)} becomes {@code bloomgate name}; it returns the exit code.
 */
public interface Subcommand extends Callable<Integer> {
  int OK = 0;
  int FAILED = 1;
  int BAD_INPUT = 2;
}
