package io.bloomgate.controller.openflow;

import java.lang.reflect.Field;

/** The way to what OpenFlowPlugin does not offer. It is why the plugin's version is fixed. */
final class PrivateFields {
  private PrivateFields() {}

  static Object get(Object holder, String name) {
    try {
      return find(holder, name).get(holder);
    } catch (ReflectiveOperationException e) {
      throw otherRelease(e);
    }
  }

  static void set(Object holder, String name, Object value) {
    try {
      find(holder, name).set(holder, value);
    } catch (ReflectiveOperationException e) {
      throw otherRelease(e);
    }
  }

  private static Field find(Object holder, String name) throws NoSuchFieldException {
    for (Class<?> type = holder.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw new NoSuchFieldException(name);
  }

  private static LinkageError otherRelease(ReflectiveOperationException cause) {
    return new LinkageError("Bloomgate needs OpenFlowPlugin 0.20", cause);
  }
}
