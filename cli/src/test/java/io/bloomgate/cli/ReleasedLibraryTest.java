package io.bloomgate.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.bloomgate.filters.FilterType;
import io.bloomgate.filters.Filters;
import io.bloomgate.filters.lookup.RouteTables;
import io.bloomgate.testing.Released;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A program that was written against the released library still compiles and links. */
class ReleasedLibraryTest {
  private static final String MUST_IMPLEMENT = " must implement ";
  private static final List<String> TODAY =
      new ClassFileImporter()
              .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
              .withImportOption(location -> !location.contains("/internal/"))
              .importPackages("io.bloomgate.filters")
              .stream()
              .map(JavaClass::reflect)
              .filter(type -> Modifier.isPublic(type.getModifiers()))
              .flatMap(type -> promises(type).stream().map(promise -> type.getName() + promise))
              .map(line -> line.replaceAll("io\\.bloomgate\\.filters\\.|java\\.(lang|util)\\.", ""))
              .toList();

  @Test
  void everySignatureIsKept() throws IOException {
    Released.assertKept(
        "library.txt", TODAY.stream().filter(line -> !line.contains(MUST_IMPLEMENT)).toList());
  }

  @Test
  void noInterfaceAsksMoreOfThoseWhoImplementIt() throws IOException {
    List<String> asked = TODAY.stream().filter(line -> line.contains(MUST_IMPLEMENT)).toList();
    Released.record("abstract-methods.txt", asked);
    List<String> released = Released.lines("library.txt");
    assertThat(asked)
        .filteredOn(line -> released.contains(line.split(" ")[0] + " is open to implement"))
        .isNotEmpty()
        .isSubsetOf(Released.lines("abstract-methods.txt"));
  }

  @Test
  void everyKindKeepsItsName() throws IOException {
    List<String> names = new ArrayList<>();
    for (FilterType type : Filters.types()) {
      names.add("filter " + type.name());
      if (type.isSafe()) {
        names.add("safe filter " + type.name());
      }
    }
    RouteTables.types().forEach(type -> names.add("route table " + type.name()));
    Released.assertKept("kinds.txt", names);
  }

  private static List<String> promises(Class<?> type) {
    List<String> promises = new ArrayList<>();
    if (type.isInterface() && !type.isSealed()) {
      promises.add(" is open to implement");
    }
    if (type.isRecord()) {
      // A record pattern names every component, so one more would break it.
      promises.add(" is a record of " + Arrays.toString(type.getRecordComponents()));
    }
    for (Type parent : type.getGenericInterfaces()) {
      promises.add(" is a " + parent.getTypeName());
    }
    for (Field field : type.getFields()) {
      promises.add(has(field.getModifiers(), field.getGenericType(), field.getName()));
    }
    for (Constructor<?> constructor : type.getConstructors()) {
      promises.add(" has new" + parameters(constructor));
    }
    for (Method method : type.getMethods()) {
      String call = method.getName() + parameters(method);
      if (!method.isSynthetic() && !call.matches("(wait|notify|getClass|hashCode|toString).*")) {
        promises.add(has(method.getModifiers(), method.getGenericReturnType(), call));
      }
      if (Modifier.isAbstract(method.getModifiers())) {
        promises.add(MUST_IMPLEMENT + call);
      }
    }
    return promises;
  }

  private static String has(int modifiers, Type type, String member) {
    String kind = Modifier.isStatic(modifiers) ? " has static " : " has ";
    return kind + type.getTypeName() + " " + member;
  }

  private static String parameters(Executable call) {
    String thrown = names(call.getGenericExceptionTypes());
    return "(%s%s)%s"
        .formatted(
            names(call.getGenericParameterTypes()),
            call.isVarArgs() ? "..." : "",
            thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }
}
