package io.bloomgate.controller.patch;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.LoaderClassPath;
import javassist.NotFoundException;

/**
 * A change to one of OpenDaylight's classes. The added code calls only the JDK, so that no bundle
 * comes to depend on this one.
 */
interface Patch {
  void change(CtClass type) throws CannotCompileException, NotFoundException;

  /** The patch for a class, or null if it needs none. */
  static Patch of(String name) {
    return name.equals(EncryptionPatch.CLASS) ? new EncryptionPatch() : JournalPatches.of(name);
  }

  default byte[] apply(byte[] bytes, ClassLoader loader)
      throws IOException, CannotCompileException, NotFoundException {
    ClassPool pool = new ClassPool();
    pool.appendClassPath(new LoaderClassPath(loader));
    pool.appendClassPath(new LoaderClassPath(ClassLoader.getPlatformClassLoader()));
    CtClass type = pool.makeClass(new ByteArrayInputStream(bytes));
    change(type);
    return type.toBytecode();
  }
}
