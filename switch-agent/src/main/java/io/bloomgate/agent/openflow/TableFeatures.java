package io.bloomgate.agent.openflow;

import static io.bloomgate.rules.openflow.ErrorCode.TABLE_FEATURES_BAD_LENGTH;
import static io.bloomgate.rules.openflow.ErrorCode.TABLE_FEATURES_BAD_TYPE;

import io.bloomgate.rules.openflow.ActionCodec;
import io.bloomgate.rules.openflow.InstructionCodec;
import io.bloomgate.rules.openflow.Oxm;
import io.bloomgate.rules.openflow.Tlv;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** What one table can match and do. */
public record TableFeatures(
    int tableId,
    String name,
    long metadataMatch,
    long metadataWrite,
    int config,
    int maxEntries,
    List<Property> properties) {
  private static final int FIXED_BYTES = 64;
  private static final int NAME_BYTES = 32;

  // The type after each of these, but for MATCH and WILDCARDS, is its twin for the miss entry.
  private static final int INSTRUCTIONS = 0;
  private static final int NEXT_TABLES = 2;
  private static final int WRITE_ACTIONS = 4;
  private static final int APPLY_ACTIONS = 6;
  private static final int MATCH = 8;
  private static final int WILDCARDS = 10;
  private static final int WRITE_SET_FIELD = 12;
  private static final int APPLY_SET_FIELD = 14;
  private static final int EXPERIMENTER = 0xfffe;

  private static final List<Integer> MATCHED =
      Oxm.FIELDS.stream().map(field -> Oxm.header(field, field.isMaskable())).toList();
  private static final List<Integer> OPTIONAL =
      Oxm.FIELDS.stream().map(field -> Oxm.header(field, false)).toList();
  private static final List<Integer> SETTABLE =
      Oxm.FIELDS.stream().filter(Oxm::isSettable).map(field -> Oxm.header(field, false)).toList();

  /** A list of instruction types, tables, action types or field headers. */
  public record Property(int type, List<Integer> ids) {}

  /** A table that can do everything. The miss entry's properties are the same, so are left out. */
  public static TableFeatures complete(int tableId, int tableCount, int maxEntries) {
    int firstInstruction =
        tableId + 1 < tableCount ? InstructionCodec.GOTO_TABLE : InstructionCodec.WRITE_METADATA;
    List<Property> properties =
        List.of(
            new Property(INSTRUCTIONS, range(firstInstruction, InstructionCodec.METER + 1)),
            new Property(NEXT_TABLES, range(tableId + 1, tableCount)),
            new Property(WRITE_ACTIONS, ActionCodec.TYPES),
            new Property(APPLY_ACTIONS, ActionCodec.TYPES),
            new Property(MATCH, MATCHED),
            new Property(WILDCARDS, OPTIONAL),
            new Property(WRITE_SET_FIELD, SETTABLE),
            new Property(APPLY_SET_FIELD, SETTABLE));
    return new TableFeatures(tableId, "", -1L, -1L, 0, maxEntries, properties);
  }

  private static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }

  public void write(ByteBuf out) {
    int start = out.writerIndex();
    out.writeShort(0).writeByte(tableId).writeZero(5);
    Wire.writeText(out, name, NAME_BYTES);
    out.writeLong(metadataMatch).writeLong(metadataWrite).writeInt(config).writeInt(maxEntries);
    for (Property property : properties) {
      int propertyStart = out.writerIndex();
      out.writeShort(property.type).writeShort(0);
      for (int id : property.ids) {
        if (listsTables(property.type)) {
          out.writeByte(id);
        } else if (property.type < MATCH) {
          out.writeShort(id).writeShort(4);
        } else {
          out.writeInt(id);
          if (Oxm.hasVendor(id)) {
            out.writeInt(Oxm.ONF);
          }
        }
      }
      Wire.endAndPad(out, propertyStart);
    }
    out.setShort(start, out.writerIndex() - start);
  }

  public static TableFeatures read(ByteBuf list) {
    ByteBuf in = Wire.readItem(list, 0, FIXED_BYTES, TABLE_FEATURES_BAD_LENGTH);
    return new TableFeatures(
        in.skipBytes(2).readUnsignedByte(),
        Wire.readText(in.skipBytes(5), NAME_BYTES),
        in.readLong(),
        in.readLong(),
        in.readInt(),
        in.readInt(),
        readProperties(in));
  }

  private static List<Property> readProperties(ByteBuf in) {
    List<Property> properties = new ArrayList<>();
    while (in.isReadable()) {
      int type = in.readUnsignedShort();
      int length = in.readUnsignedShort();
      TABLE_FEATURES_BAD_LENGTH.unless(
          length >= 4 && Tlv.padded(length) - 4 <= in.readableBytes(), "a property is cut short");
      ByteBuf body = in.readSlice(Tlv.padded(length) - 4).writerIndex(length - 4);
      properties.add(new Property(type, type >= EXPERIMENTER ? List.of() : readIds(type, body)));
    }
    return properties;
  }

  private static List<Integer> readIds(int type, ByteBuf in) {
    TABLE_FEATURES_BAD_TYPE.unless(
        type <= APPLY_SET_FIELD + 1 && type != MATCH + 1 && type != WILDCARDS + 1,
        "a property is of no known type");
    List<Integer> ids = new ArrayList<>();
    while (in.isReadable()) {
      if (listsTables(type)) {
        ids.add((int) in.readUnsignedByte());
        continue;
      }
      TABLE_FEATURES_BAD_LENGTH.unless(in.readableBytes() >= 4, "an id is cut short");
      int word = in.readInt();
      int vendorBytes = word >>> 16 != 0xffff ? 0 : type < MATCH ? (word & 0xffff) - 4 : 4;
      TABLE_FEATURES_BAD_LENGTH.unless(
          vendorBytes >= 0 && vendorBytes <= in.readableBytes(), "a vendor's id is cut short");
      in.skipBytes(vendorBytes);
      ids.add(type < MATCH ? word >>> 16 : word);
    }
    return ids;
  }

  private static boolean listsTables(int type) {
    return (type & ~1) == NEXT_TABLES;
  }
}
