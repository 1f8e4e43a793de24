package io.bloomgate.lab.report;

import java.util.List;
import java.util.Map;

/** What a run of the lab found, in each of the forms that a user can ask for. */
public interface Findings {
  /** The object that {@code --json} prints. A figure that does not exist is null. */
  Map<String, Object> toJson();

  /** The rows that {@code --csv} prints: at least one, and all with the same keys. */
  List<Map<String, Object>> records();

  /** For people. */
  Report toReport(String title);
}
