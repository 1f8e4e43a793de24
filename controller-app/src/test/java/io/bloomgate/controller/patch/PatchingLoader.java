package io.bloomgate.controller.patch;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import javassist.CannotCompileException;
import javassist.NotFoundException;

/** Does for some classes what OSGi and {@link Weaver} do. */
final class PatchingLoader extends ClassLoader {
  final List<String> patched = new ArrayList<>();

  private final Predicate<String> isOwn;

  PatchingLoader(Predicate<String> isOwn) {
    super(PatchingLoader.class.getClassLoader());
    this.isOwn = isOwn;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!isOwn.test(name)) {
      return super.loadClass(name, resolve);
    }
    Class<?> known = findLoadedClass(name);
    if (known != null) {
      return known;
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      byte[] bytes = in.readAllBytes();
      Patch patch = Patch.of(name);
      if (patch != null) {
        patched.add(name);
        bytes = patch.apply(bytes, getParent());
      }
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException | CannotCompileException | NotFoundException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
