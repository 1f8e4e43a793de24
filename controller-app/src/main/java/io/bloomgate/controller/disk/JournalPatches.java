package io.bloomgate.controller.disk;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtMethod;
import javassist.LoaderClassPath;
import javassist.NotFoundException;
import javassist.expr.ExprEditor;
import javassist.expr.MethodCall;

/**
 * Changes to the journal of OpenDaylight's controller 11.0.2, which has no setting for any of them.
 * The files' format stays as it is.
 *
 * <p>The added code calls only the JDK, so the datastore does not come to depend on this bundle.
 */
final class JournalPatches {
  private static final String JOURNAL = "org.opendaylight.raft.journal.";
  private static final String RAFT = "org.opendaylight.controller.cluster.raft.";

  private JournalPatches() {}

  /** The class with its changes; null if it needs none. */
  static byte[] apply(String name, byte[] bytes, ClassLoader loader)
      throws IOException, CannotCompileException, NotFoundException {
    Patch patch =
        switch (name) {
          case JOURNAL + "MappedByteBuf" -> JournalPatches::forgetTheLastLimit;
          case JOURNAL + "SegmentFile" -> JournalPatches::syncNewSegments;
          case JOURNAL + "SegmentedRaftJournal" -> JournalPatches::startSegmentsOnAnyDisk;
          case RAFT + "spi.EntryJournalV1" -> JournalPatches::syncAndAwaitRoom;
          case RAFT + "spi.RaftStorage" -> type -> syncMoves(type, "saveSnapshot");
          case RAFT + "PropertiesTermInfoStore" -> type -> syncMoves(type, "saveFile");
          default -> null;
        };
    if (patch == null) {
      return null;
    }
    ClassPool pool = new ClassPool();
    pool.appendClassPath(new LoaderClassPath(loader));
    pool.appendClassPath(new LoaderClassPath(ClassLoader.getPlatformClassLoader()));
    CtClass type = pool.makeClass(new ByteArrayInputStream(bytes));
    patch.change(type);
    return type.toBytecode();
  }

  /**
   * A write of over 256 KiB is copied out through a shared buffer, which keeps the limit of the
   * last copy. One that starts past that limit stops the journal for good (CONTROLLER-2181).
   */
  private static void forgetTheLastLimit(CtClass type)
      throws CannotCompileException, NotFoundException {
    type.getDeclaredMethod("internalNio").insertAfter("((java.nio.Buffer) $_).clear();");
  }

  private static void syncNewSegments(CtClass type)
      throws CannotCompileException, NotFoundException {
    type.getDeclaredMethod("createNew").insertAfter(sync("$_.path()") + sync("$2"));
  }

  /** It would stop for good with under 384 MiB free, though a new segment is sparse. */
  private static void startSegmentsOnAnyDisk(CtClass type)
      throws CannotCompileException, NotFoundException {
    type.getDeclaredMethod("assertDiskSpace").setBody("{}");
  }

  private static void syncAndAwaitRoom(CtClass type)
      throws CannotCompileException, NotFoundException {
    syncMoves(type, "appendEntry");
    type.getDeclaredMethod("appendEntry")
        .insertBefore(awaitRoom("$1.command().toSerialForm().serializedSize()"));
    // The note of where to replay from must outlive the files that are deleted on its word.
    replaceCalls(type, "persistMeta", "compact", "$0.writer().flush(); $proceed($$);");
    type.getDeclaredMethod("persistMeta").insertBefore(awaitRoom("0"));
  }

  /**
   * A file is on the disk before it gets its name, and the name is before anything counts on it.
   */
  private static void syncMoves(CtClass type, String method)
      throws CannotCompileException, NotFoundException {
    replaceCalls(type, method, "move", sync("$1") + "$_ = $proceed($$);" + sync("$2.getParent()"));
  }

  private static String sync(String path) {
    return """
        { java.nio.channels.FileChannel file =
              java.nio.channels.FileChannel.open(%s, new java.nio.file.OpenOption[0]);
          file.force(true);
          file.close(); }
        """
        .formatted(path);
  }

  /**
   * One failed write would be the journal's last. The wait ends by throwing once Java is ending.
   */
  private static String awaitRoom(String bytes) {
    return """
        while (directory.toFile().getUsableSpace() < %dL + %s) {
          Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
          Thread.sleep(100L);
        }
        """
        .formatted(StateDisk.JOURNAL_BYTES, bytes);
  }

  private static void replaceCalls(CtClass type, String caller, String callee, String code)
      throws CannotCompileException, NotFoundException {
    var editor =
        new ExprEditor() {
          private boolean found;

          @Override
          public void edit(MethodCall call) throws CannotCompileException {
            if (call.getMethodName().equals(callee)) {
              call.replace("{" + code + "}");
              found = true;
            }
          }
        };
    for (CtMethod method : type.getDeclaredMethods(caller)) {
      method.instrument(editor);
    }
    if (!editor.found) {
      throw new NotFoundException(caller + " does not call " + callee);
    }
  }

  private interface Patch {
    void change(CtClass type) throws CannotCompileException, NotFoundException;
  }
}
