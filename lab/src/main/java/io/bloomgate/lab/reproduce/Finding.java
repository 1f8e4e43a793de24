package io.bloomgate.lab.reproduce;

/**
 * One result of a paper beside ours.
 *
 * @param source where the paper has it, such as {@code Fig. 8}
 * @param what the quantity, with its unit
 * @param paper its value there: NaN if it gives none, infinite for "never"
 * @param ours the value measured, likewise
 * @param reason why the two may differ; shown only if they do, or if the paper gives no value
 */
public record Finding(String source, String what, double paper, double ours, String reason) {
  /** Values further apart than this share of the paper's need a reason. */
  private static final double TOLERANCE = 0.10;

  public boolean differs() {
    if (Double.isInfinite(paper)) {
      return Double.isFinite(ours);
    }
    return !Double.isNaN(paper) && !(Math.abs(ours - paper) <= TOLERANCE * Math.abs(paper));
  }

  /** What to print beside the two values. */
  public String remark() {
    if (differs()) {
      return reason.isEmpty() ? "differs, for no reason that we know" : reason;
    }
    return Double.isNaN(paper) ? reason : "";
  }
}
