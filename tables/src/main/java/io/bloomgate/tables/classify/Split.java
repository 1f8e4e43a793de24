package io.bloomgate.tables.classify;

import io.bloomgate.filters.Mask;

/** The entries that are to share a table: those that fix some bits in two words of the key. */
record Split(int wordA, int wordB, long bitsA, long bitsB) {
  boolean admits(Mask mask) {
    return ((bitsA & ~mask.word(wordA)) | (bitsB & ~mask.word(wordB))) == 0;
  }
}
