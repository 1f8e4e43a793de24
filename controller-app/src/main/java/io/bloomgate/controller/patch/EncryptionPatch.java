package io.bloomgate.controller.patch;

import javassist.CannotCompileException;
import javassist.CtClass;
import javassist.NotFoundException;

/**
 * Mends a race in AAA 0.21.2. If its encryption service hears of its settings before its
 * constructor has stored the registration, it takes itself for stopped. It then never starts, and
 * nor do logins and REST. With this, the news waits for the constructor, for five seconds at most.
 */
final class EncryptionPatch implements Patch {
  static final String CLASS = "org.opendaylight.aaa.encrypt.impl.OSGiEncryptionServiceConfigurator";

  @Override
  public void change(CtClass type) throws CannotCompileException, NotFoundException {
    type.getDeclaredMethod("updateInstance")
        .insertBefore("for (int tries = 0; reg == null && tries < 500; tries++) { wait(10L); }");
  }
}
