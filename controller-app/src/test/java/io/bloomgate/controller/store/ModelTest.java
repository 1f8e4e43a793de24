package io.bloomgate.controller.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.bloomgate.tables.Statistic;
import io.bloomgate.tables.TableStatistics;
import io.bloomgate.testing.Released;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.LeafListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.TypeDefinition;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.spi.source.FileYangTextSource;
import org.opendaylight.yangtools.yang.parser.impl.DefaultYangParserFactory;

/** The YANG model against the release, and against the statistics that are declared in Java. */
class ModelTest {
  /** Such as "/statistics/switch/punts uint64". */
  private static final List<String> NODES = new ArrayList<>();

  @BeforeAll
  static void readModel() throws Exception {
    addNodes(
        "",
        new DefaultYangParserFactory()
            .createParser()
            .addSource(new FileYangTextSource(Path.of("src/main/yang/bloomgate.yang")))
            .buildEffectiveModel());
  }

  @Test
  void everyReleasedLeafIsKept() throws IOException {
    Released.assertKept("leaves.txt", NODES);
  }

  @Test
  void eachStatisticHasALeafAndEachLeafThatIsANumberAStatistic() {
    assertThat(SwitchStatistics.ALL.stream().map(Statistic::leaf))
        .containsExactlyInAnyOrderElementsOf(numbersIn("/statistics/switch/"));
    assertThat(TableStatistics.ALL.stream().map(Statistic::leaf))
        .containsExactlyInAnyOrderElementsOf(numbersIn("/statistics/switch/table/"));
  }

  @Test
  void leavesOfEachTypeGetTheirValues() {
    var served =
        StatisticsModel.of(SampleSnapshot.with(60)).nonnullSwitch().values().iterator().next();
    var table = served.nonnullTable().getFirst();

    assertThat(served.getEvictions().longValue()).isEqualTo(23);
    assertThat(List.of(served.getFiltersAgree(), served.getEntriesAgree()))
        .containsExactly(true, false);
    assertThat(table.getLookups().longValue()).isEqualTo(100);
    assertThat(table.getTcamOccupancy().intValue()).isEqualTo(17);
    assertThat(table.getFalsePositiveRate().getValue().doubleValue()).isEqualTo(0.25);
    assertThat(table.getEnergyWithoutFilterPj().longValue()).isEqualTo(23_400);
  }

  private static List<String> numbersIn(String parent) {
    return NODES.stream()
        .filter(node -> node.matches(parent + "(?!id |seed )[\\w-]+ (uint\\d+|decimal64|boolean)"))
        .map(node -> node.substring(parent.length(), node.indexOf(' ')))
        .toList();
  }

  private static void addNodes(String parent, DataNodeContainer container) {
    for (DataSchemaNode node : container.getChildNodes()) {
      String path = parent + "/" + node.getQName().getLocalName();
      if (node instanceof ListSchemaNode list) {
        NODES.add(
            path + " by " + list.getKeyDefinition().stream().map(QName::getLocalName).toList());
      }
      if (node instanceof DataNodeContainer inner) {
        addNodes(path, inner);
      } else if (node instanceof TypedDataSchemaNode leaf) {
        TypeDefinition<?> type = leaf.getType();
        type.getDefaultValue().ifPresent(value -> NODES.add(path + " defaults to " + value));
        while (type.getBaseType() != null) {
          type = type.getBaseType();
        }
        String many = node instanceof LeafListSchemaNode ? "[] " : " ";
        NODES.add(path + many + type.getQName().getLocalName());
      }
    }
  }
}
