package io.bloomgate.rules.files.acl;

import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.acl.Dialect.Trait;
import io.bloomgate.rules.files.input.Source;
import io.bloomgate.rules.files.ruleset.Origin;
import io.bloomgate.rules.files.ruleset.RuleList;
import io.bloomgate.rules.text.UnsupportedRuleException;
import io.bloomgate.rules.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Follows a configuration block by block, and carries out what it says about IP access lists.
 *
 * <p>Inside a list, a line is an entry, a statement that is known to change no match, or an error.
 * A line ends the list only if it is a known command, or stands to the left of the entries.
 * Outside, a line is passed over unless it may be an entry or a heading, damaged.
 */
final class Configuration {
  private static final Pattern LAST_SEQUENCE = ConfigLine.pattern("(.*) sequence (\\d+)( .*|)");
  private static final int DEFAULT_STEP = 10;
  private static final String NO_ENTRY = "is not an entry of an access list";

  private enum Block {
    /** Before any heading, where entries make a list with no name. */
    START,
    LIST,
    GROUP,
    /** A list of MAC addresses, prefixes or the like. */
    OTHER_LIST,
    OTHER
  }

  private record Key(String name, boolean ipv6) {}

  private final Dialect dialect;
  private final Source source;
  private final RuleList rules;
  private final ObjectGroups groups;
  private final EntryParser parser;
  private final Map<Key, AccessList> lists = new LinkedHashMap<>();

  /** Edits compare entries, so they wait until every group is known. */
  private final List<Runnable> edits = new ArrayList<>();

  private Block block = Block.START;
  private int headingIndent;
  private boolean bodyIsIndented;
  private AccessList openList;
  private ConfigLine line;

  /** A line before any heading that would be suspect if entries followed it. */
  private ConfigLine title;

  private Entry expanding;
  private String expandingLine;
  private int otherLines;

  Configuration(Dialect dialect, boolean dialectWasGiven, Source source, RuleList rules) {
    this.dialect = dialect;
    this.source = source;
    this.rules = rules;
    this.groups = new ObjectGroups();
    this.parser = new EntryParser(dialect, dialectWasGiven, groups);
  }

  /** The lists that have entries once every line is carried out. */
  List<AccessList> listsIn(List<ConfigLine> lines) {
    for (ConfigLine next : lines) {
      line = next;
      source.atLine(line.number(), this::readLine);
    }
    edits.forEach(Runnable::run);
    if (otherLines > 0) {
      source.warn(otherLines + " lines that are no part of an IP access list are skipped");
    }
    return lists.values().stream().filter(list -> !list.entries().isEmpty()).toList();
  }

  private void edit(Runnable change) {
    long number = line.number();
    edits.add(() -> source.atLine(number, change));
  }

  private void open(Block opened) {
    block = opened;
    headingIndent = line.indent();
    bodyIsIndented = false;
  }

  private void readLine() {
    if (line.text().equals("^")) {
      throw new InputException("the device refused the line above; take both out, or correct it");
    }
    if (line.atTopLevel() && block != Block.START) {
      block = Block.OTHER;
    }
    boolean indented = line.indent() > headingIndent;
    if (readInsideBlock()) {
      bodyIsIndented |= indented;
    } else if (!readListStatement() && !readOtherHeading()) {
      readOtherLine(indented);
    }
  }

  private boolean readInsideBlock() {
    Matcher entry = line.as(Statements.ENTRY);
    boolean isEntry = entry != null && entry.group("entry") != null;
    if (block == Block.START && permitsOrDenies(line)) {
      if (title != null) {
        throw new InputException(
            "line %d, %s, may be a damaged entry; if it is a title, start it with !"
                .formatted(title.number(), Words.quote(title.text())));
      }
      openList = list("", false);
      open(Block.LIST);
    }
    return switch (block) {
      case LIST -> readInsideList(entry);
      case GROUP -> groups.readMember(line, line.indent() > headingIndent);
      case OTHER_LIST -> {
        otherLines += isEntry ? 1 : 0;
        yield isEntry;
      }
      default -> false;
    };
  }

  private boolean readInsideList(Matcher entry) {
    AccessList list = openList;
    Matcher resequencing = line.as(Statements.RESEQUENCING_INSIDE);
    if (entry != null && (entry.group("entry") != null || entry.group("no") != null)) {
      readEntry(
          list, entry.group("no") != null, entry.group("sequence"), entry.group("entry"), false);
    } else if (resequencing != null) {
      resequence(list, resequencing);
    } else if (line.startsWith(Statements.UNSUPPORTED_INSIDE)) {
      String cause = "a rule cannot express " + Words.quote(line.text());
      Origin origin = rules.implicit(list.name(), line.number());
      edits.add(
          () ->
              rules.read(
                  origin,
                  true,
                  () -> {
                    throw new UnsupportedRuleException(cause);
                  }));
    } else {
      return line.startsWith(Statements.HARMLESS_INSIDE);
    }
    return true;
  }

  private boolean readListStatement() {
    Matcher statement;
    if (line.startsWith(Statements.HARMLESS) || line.startsWith(Statements.OTHER_LIST)) {
      open(line.startsWith(Statements.HARMLESS) ? Block.OTHER : Block.OTHER_LIST);
      otherLines++;
    } else if ((statement = line.as(Statements.HEADING)) != null) {
      readHeading(statement, statement.group("no") != null);
    } else if ((statement = line.as(Statements.SHOWN_HEADING)) != null) {
      readHeading(statement, false);
    } else if ((statement = line.as(Statements.RESEQUENCING)) != null) {
      boolean ipv6 = isIpv6(statement.group("ios")) || isIpv6(statement.group("other"));
      resequence(list(statement.group("name"), ipv6), statement);
      open(Block.OTHER);
    } else if ((statement = line.as(Statements.ONE_LINE)) != null) {
      readOneLine(statement);
      open(Block.OTHER);
    } else if ((statement = line.as(Statements.CLEARING)) != null) {
      String name = statement.group("name");
      edit(
          () ->
              lists.values().stream()
                  .filter(list -> name == null || list.name().equals(name))
                  .forEach(AccessList::clear));
      open(Block.OTHER);
    } else {
      return false;
    }
    return true;
  }

  private boolean readOtherHeading() {
    Matcher alias = line.as(Statements.ALIAS);
    if (alias != null) {
      groups.alias(alias.group("name"), alias.group("address"));
    } else if (groups.readHeading(line)) {
      open(Block.GROUP);
      return true;
    }
    return false;
  }

  private void readOtherLine(boolean indented) {
    boolean strict = block == Block.LIST || block == Block.GROUP;
    if (strict && !endsBlock(indented)) {
      throw refusal(block == Block.LIST ? NO_ENTRY : "is not a member of an object group");
    }
    if (permitsOrDenies(line) && (!indented || line.startsWith(Statements.ADDRESS_WORDS))) {
      throw refusal("stands in no access list");
    }
    boolean inOtherBlock = indented && block != Block.START;
    if (inOtherBlock ? Statements.mayBeDamagedEntry(line) : Statements.mayBeDamaged(line)) {
      throw refusal(NO_ENTRY);
    }
    otherLines++;
    if (block == Block.START && !Statements.isCommand(line)) {
      headingIndent = line.indent();
      title = line.startsWith(Statements.PART_OF_AN_ENTRY) ? line : title;
    } else if (strict || !inOtherBlock) {
      open(Block.OTHER);
    }
  }

  private boolean endsBlock(boolean indented) {
    if (line.text().matches("(?i)exit|end|quit") || (!indented && Statements.isCommand(line))) {
      return true;
    }
    // A damaged entry may have lost its indentation too.
    boolean suspect = block == Block.LIST && line.startsWith(Statements.ADDRESS_WORDS);
    return !indented && bodyIsIndented && !suspect;
  }

  private static boolean permitsOrDenies(ConfigLine line) {
    Matcher entry = line.as(Statements.ENTRY);
    return entry != null && entry.group("entry") != null && !Entry.isRemark(entry.group("entry"));
  }

  private InputException refusal(String cause) {
    return new InputException(Words.quote(line.text()) + " " + cause);
  }

  private static boolean isIpv6(String family) {
    return family != null && family.strip().equalsIgnoreCase("ipv6");
  }

  private AccessList list(String name, boolean ipv6) {
    return lists.computeIfAbsent(
        new Key(name, ipv6), key -> new AccessList(name, ipv6, dialect, source::warn));
  }

  private void readHeading(Matcher heading, boolean removes) {
    AccessList list = list(heading.group("name"), isIpv6(heading.group("family")));
    if (removes) {
      edit(list::clear);
    }
    openList = list;
    open(removes ? Block.OTHER : Block.LIST);
  }

  private void resequence(AccessList list, Matcher statement) {
    long first =
        statement.group("first") == null ? DEFAULT_STEP : Long.parseLong(statement.group("first"));
    long step =
        statement.group("step") == null ? DEFAULT_STEP : Long.parseLong(statement.group("step"));
    edit(() -> list.resequence(first, step));
  }

  private void readOneLine(Matcher statement) {
    String name = statement.group("name");
    String text = statement.group("entry");
    boolean removes = statement.group("no") != null;
    boolean firewall = dialect.has(Trait.NETMASKS);
    if (!firewall && Statements.OTHER_NUMBER.matcher(name).matches()) {
      if (text != null && !Entry.isRemark(text) && Statements.IP_WORDS.matcher(text).lookingAt()) {
        throw new InputException("an IP list's number is from 1 to 199, or from 1300 to 2699");
      }
      otherLines++;
      return;
    }
    AccessList list = list(name, isIpv6(statement.group("family")));
    boolean standard = "standard".equalsIgnoreCase(statement.group("kind"));
    if (removes && (text == null || !firewall)) {
      if (text != null) {
        source.warn("line " + line.number() + " removes the whole of list " + name + ", as on IOS");
      }
      edit(list::clear);
    } else if (text == null) {
      throw new InputException("permit or deny is missing");
    } else if (!expands(name + " " + statement.group("line"), text)) {
      if (dialect.has(Trait.BOTH_FAMILIES)
          && !standard
          && statement.group("family") == null
          && !Entry.isRemark(text)) {
        list.holdBothFamilies();
      }
      expanding =
          readEntry(list, removes, removes ? null : statement.group("line"), text, standard);
    }
  }

  /** An ASA shows an entry's objects on further lines that have the entry's number. */
  private boolean expands(String listAndLine, String text) {
    boolean expands = line.shown() && listAndLine.equals(expandingLine) && expanding.namesObjects();
    if (expands) {
      expanding.expandBy(text);
    }
    expandingLine = line.shown() ? listAndLine : null;
    return expands;
  }

  private Entry readEntry(
      AccessList list, boolean removes, String number, String whole, boolean onDestination) {
    String text = whole == null ? "" : whole;
    String digits = number;
    Matcher last = LAST_SEQUENCE.matcher(text);
    if (number == null && !Entry.isRemark(text) && last.matches()) {
      digits = last.group(2);
      text = last.group(1) + last.group(3);
    }
    long sequence =
        digits == null ? AccessList.UNNUMBERED : Words.number("the sequence number", digits, 32);
    boolean placed = !removes && !Entry.isRemark(text);
    Origin origin =
        placed
            ? rules.nextEntry(list.name(), line.number())
            : rules.implicit(list.name(), line.number());
    Entry entry =
        new Entry(origin, text, words -> parser.parse(words, list.family(), onDestination));
    if (removes) {
      edit(() -> remove(list, sequence, entry));
    } else {
      edit(() -> list.add(sequence, entry));
    }
    return entry;
  }

  private void remove(AccessList list, long sequence, Entry entry) {
    boolean byNumber = sequence != AccessList.UNNUMBERED;
    if (!(byNumber ? list.remove(sequence) : list.remove(entry)) && !entry.isRemark()) {
      if (!byNumber) {
        entry.requireWellFormed();
      }
      source.warn(
          "line " + entry.origin().line() + " removes an entry that its list does not have");
    }
  }
}
