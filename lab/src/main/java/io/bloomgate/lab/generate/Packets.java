package io.bloomgate.lab.generate;

import io.bloomgate.filters.Pattern;
import io.bloomgate.rules.EtherType;
import io.bloomgate.rules.Field;
import io.bloomgate.rules.IpProtocol;
import io.bloomgate.rules.PortRange;
import io.bloomgate.rules.Rule;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Makes up packets. */
public final class Packets {
  private Packets() {}

  /**
   * Fills a key with a packet that matches a rule. Where the rule leaves them free, it is IPv4 and
   * TCP or UDP, enters at port 1, and has random addresses and ports; other fields are 0.
   */
  public static void within(Rule rule, RandomGenerator random, long[] key) {
    Pattern pattern = rule.match().pattern();
    Arrays.fill(key, 0);
    Field.ETH_TYPE.set(key, EtherType.IPV4);
    Field.IN_PORT.set(key, 1);
    impose(pattern, key);
    long type = Field.ETH_TYPE.get(key);
    if (type == EtherType.IPV6) {
      Field.IPV6_SRC.set(key, random.nextLong(), random.nextLong());
      Field.IPV6_DST.set(key, random.nextLong(), random.nextLong());
    } else if (type == EtherType.IPV4 || type == EtherType.ARP) {
      Field.IPV4_SRC.set(key, random.nextInt());
      Field.IPV4_DST.set(key, random.nextInt());
    }
    if (type == EtherType.IPV4 || type == EtherType.IPV6) {
      Field.IP_PROTO.set(key, random.nextInt(4) == 0 ? IpProtocol.UDP : IpProtocol.TCP);
      impose(pattern, key);
      boolean hasPorts = IpProtocol.hasPorts(Field.IP_PROTO.get(key));
      Field.L4_SRC.set(key, port(rule.sourcePorts(), hasPorts, random));
      Field.L4_DST.set(key, port(rule.destinationPorts(), hasPorts, random));
    }
    impose(pattern, key);
  }

  private static int port(PortRange range, boolean hasPorts, RandomGenerator random) {
    return range.first() + (hasPorts ? random.nextInt(range.size()) : 0);
  }

  private static void impose(Pattern pattern, long[] key) {
    for (int i = 0; i < pattern.mask().length(); i++) {
      key[i] = (key[i] & ~pattern.mask().word(i)) | pattern.value(i);
    }
  }
}
