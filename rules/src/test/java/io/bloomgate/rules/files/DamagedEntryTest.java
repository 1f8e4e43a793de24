package io.bloomgate.rules.files;

import static io.bloomgate.rules.files.Reading.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.format.FileFormat;
import io.bloomgate.rules.files.ruleset.RuleFile;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One word of one entry is damaged. The list is refused, or the entry is still accounted for. */
class DamagedEntryTest {
  private static final int TRIALS = Integer.getInteger("bloomgate.trials", 300);

  /** A line that starts with a star is an entry, or a member of a group that an entry needs. */
  enum Dialect {
    IOS_NUMBERED(
        """
        *access-list 101 deny ip host 198.51.100.7 any
        *access-list 101 permit tcp 10.0.0.0 0.0.0.255 any eq www
        *access-list 20 deny 192.0.2.1
        *access-list 20 permit any
        """),
    IOS_CONFIGURATION(
        """
        hostname edge
        interface Vlan2
         ip address 192.0.2.1 255.255.255.0
        *access-list 7 deny 192.0.2.0 0.0.0.255
        ip access-list extended EDGE
        * deny   tcp host 198.51.100.7 host 192.0.2.1
        * permit udp any any range 53 54 log
        ipv6 access-list SIX
        * deny ipv6 2001:db8::/32 any
        * permit icmp any any nd-ns sequence 90
        end
        """),
    IOS_UNINDENTED(
        """
        ip access-list standard ADMINS
        *deny 10.0.0.1
        *deny any
        ip access-list extended EDGE
        *deny ip 10.0.0.0 0.0.0.255 any
        *permit icmp any any
        """),
    IOS_WITHOUT_HEADING(
        """
        *deny ip host 10.0.0.1 any
        *20 deny tcp any any eq 23
        *permit ip any any
        """),
    IOS_STANDARD_WITHOUT_HEADING(
        """
        *deny 10.0.0.1
        *permit any
        """),
    IOS_SHOWN(
        """
        Standard IP access list 1
        *    10 deny   10.0.0.0, wildcard bits 0.0.0.255 (3 matches)
        Extended IP access list EDGE
        *    10 deny tcp any host 192.0.2.1 eq 443
        *    20 permit ip any any
        """),
    IOS_TYPED(
        """
        *R1(config)# access-list 20 deny host 192.0.2.10
        R1(config)#ip access-list extended EDGE
        *R1(config-ext-nacl)#deny tcp any any eq 23
        *R1(config-ext-nacl)# permit ip any any
        """),
    IOS_XR(
        """
        ipv4 access-list EDGE
        * 10 deny ipv4 10.0.0.0/8 any
        * 20 permit tcp any any established
        """),
    NX_OS(
        """
        IP access list EDGE
                statistics per-entry
        *        10 deny tcp any 192.0.2.0/24 eq 23 [match=4]
        *        20 permit ip any any
        """),
    EOS(
        """
        ip access-list EDGE
        *   10 deny udp 10.0.0.0/8 any eq bootps bootpc
        *   20 permit ip any any
        """),
    ASA(
        """
        *access-list OUT extended deny tcp 198.51.100.0 255.255.255.0 any4 eq ssh
        object-group network N
         network-object host 10.0.0.1
        *access-list OUT extended deny ip object-group N any
        *access-list SPLIT standard deny host 192.0.2.1
        access-group OUT in interface outside
        """),
    IPTABLES(
        """
        :FORWARD ACCEPT [0:0]
        :WEB - [0:0]
        *-A FORWARD -s 198.51.100.0/24 -j DROP
        -A FORWARD -p tcp -j WEB
        *-A WEB -p tcp -m tcp ! --dport 443 -j REJECT --reject-with tcp-reset
        """),
    IPSET(
        """
        *add blocked 192.0.2.0/24
        *add blocked 203.0.113.0/24 timeout 9
        """),
    FLOW_SCRIPT(
        """
        *ovs-ofctl add-flow br0 priority=200,tcp,tp_dst=23,actions=drop
        *sudo ovs-ofctl -O OpenFlow13 add-flow br0 "ip,actions=normal"
        *mininet> sh ovs-ofctl add-flow br0 udp,actions=drop
        """),
    PREFIXES(
        """
        *192.0.2.0/24 drop
        *10.0.0.0/8 drop
        *2001:db8::/32
        """);

    private final String text;

    Dialect(String text) {
      this.text = text;
    }
  }

  @ParameterizedTest
  @EnumSource
  void anEntryIsNeverSilentlyGone(Dialect dialect) {
    List<String> marked = dialect.text.lines().toList();
    List<String> clean = marked.stream().map(line -> line.replaceFirst("^\\*", "")).toList();
    int entries = accountedFor(clean);
    assertThat(entries).isEqualTo(marked.stream().filter(line -> line.startsWith("*")).count());
    SplittableRandom random = new SplittableRandom(dialect.ordinal());
    int refused = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      int index = random.nextInt(marked.size());
      List<String> lines = new ArrayList<>(clean);
      lines.set(index, damaged(clean.get(index), random));
      if (marked.get(index).startsWith("*") && !lines.get(index).isBlank()) {
        try {
          assertThat(accountedFor(lines)).as(lines.get(index)).isEqualTo(entries);
        } catch (InputException refusal) {
          assertThat(refusal).as(lines.get(index)).hasMessageStartingWith("in, line ");
          refused++;
        }
      }
    }
    assertThat(refused).isGreaterThan(50);
  }

  private static int accountedFor(List<String> lines) {
    Reading reading = new Reading();
    reading.options = reading.options.skippingUnsupported(true);
    RuleFile file = reading.file(utf8(String.join("\n", lines)));
    // A first prefix with no address left is a title, and on IOS XR a number used twice replaces.
    String said =
        file.format() == FileFormat.PREFIXES ? "is skipped as a title" : "replaces the entry";
    return file.entries()
        + file.skipped()
        + (int) reading.warnings.stream().filter(warning -> warning.contains(said)).count();
  }

  /** Loses a word, or loses, adds, changes or swaps its letters, or runs it into the next. */
  private static String damaged(String line, SplittableRandom random) {
    int at;
    do {
      at = random.nextInt(line.length());
    } while (line.charAt(at) == ' ');
    int start = line.lastIndexOf(' ', at) + 1;
    int end = (line + " ").indexOf(' ', at);
    String alphabet = "abcdeilmnoprstxy0129.-/";
    String letter = String.valueOf(alphabet.charAt(random.nextInt(alphabet.length())));
    StringBuilder text = new StringBuilder(line + " ");
    switch (random.nextInt(7)) {
      case 0 -> text.delete(start, end + 1);
      case 1 -> text.deleteCharAt(at);
      case 2 -> text.insert(at, letter);
      case 3 -> text.replace(at, at + 1, letter);
      case 4 -> text.deleteCharAt(at).insert(at + 1, line.charAt(at));
      case 5 -> text.replace(start, end, "zzz");
      default -> text.deleteCharAt(end);
    }
    return text.toString();
  }
}
