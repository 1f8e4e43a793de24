package io.bloomgate.lab.reproduce;

import java.io.IOException;

/**
 * A paper whose results {@code bloomgate reproduce} measures again. A public class annotated with
 * {@code @AutoService(Paper.class)} is found by itself.
 */
public interface Paper {
  /** What users call it, such as {@code tsa-bf}. */
  String name();

  /** Its authors and title. */
  String citation();

  /** Runs its experiments. The same inputs give the same results. */
  void reproduce(Inputs inputs, Results results) throws IOException;
}
