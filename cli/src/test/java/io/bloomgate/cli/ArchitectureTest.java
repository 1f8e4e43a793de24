package io.bloomgate.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses SOURCE =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("jmh_generated"))
          .importPackages("io.bloomgate");

  @Test
  void eachModuleUsesOnlyThoseBelowIt() {
    var layers = layeredArchitecture().consideringOnlyDependenciesInLayers();
    for (String module :
        new String[] {"filters", "rules", "tables", "core", "hardware", "agent", "lab", "cli"}) {
      layers = layers.layer(module).definedBy("io.bloomgate." + module + "..");
    }
    layers
        .whereLayer("filters")
        .mayNotAccessAnyLayer()
        .whereLayer("rules")
        .mayOnlyAccessLayers("filters")
        .whereLayer("tables")
        .mayOnlyAccessLayers("filters", "rules")
        .whereLayer("agent")
        .mayOnlyAccessLayers("filters", "rules", "tables")
        .whereLayer("core")
        .mayOnlyAccessLayers("filters", "rules", "tables")
        .whereLayer("hardware")
        .mayOnlyAccessLayers("filters", "rules", "tables")
        .whereLayer("lab")
        .mayOnlyAccessLayers("filters", "rules", "tables", "core")
        .check(SOURCE);
  }

  @Test
  void theLibraryNeedsNothingButTheJdk() {
    classes()
        .that()
        .resideInAPackage("io.bloomgate.filters..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("io.bloomgate.filters..", "java..", "")
        .check(SOURCE);
  }

  @Test
  void tablesAndTheControllersCoreDoNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAnyPackage("io.bloomgate.tables..", "io.bloomgate.core..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.net..", "java.nio.file..", "java.nio.channels..", "io.bloomgate.rules.files..")
        .check(SOURCE);
  }

  /** By files, in every module: the controller's bundle is not on this test's class path. */
  @Test
  void noPackageHasOverTwentyFiles() throws IOException {
    try (Stream<Path> files = Files.find(Path.of(".."), 12, (path, any) -> isMainSource(path))) {
      Map<Path, Long> sizes = files.collect(groupingBy(Path::getParent, counting()));
      assertThat(sizes.keySet()).anyMatch(folder -> folder.endsWith("bloomgate/controller"));
      sizes.values().removeIf(size -> size <= 20);
      assertThat(sizes).isEmpty();
    }
  }

  private static boolean isMainSource(Path path) {
    return path.toString().matches("\\.\\./[a-z-]+/src/main/java/.*(?<!package-info)\\.java");
  }

  /** The library is apart: its public registries name the internal classes that implement them. */
  @Test
  void packagesFormNoCycle() {
    for (String module :
        new String[] {"rules", "tables", "core", "hardware", "agent", "lab", "cli"}) {
      slices()
          .matching("io.bloomgate.(**)")
          .should()
          .beFreeOfCycles()
          .check(SOURCE.that(resideInAPackage("io.bloomgate." + module + "..")));
    }
    slices().matching("io.bloomgate.filters.internal.(**)").should().beFreeOfCycles().check(SOURCE);
  }
}
