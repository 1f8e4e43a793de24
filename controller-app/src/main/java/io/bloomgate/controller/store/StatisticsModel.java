package io.bloomgate.controller.store;

import io.bloomgate.core.sync.SwitchStatus;
import io.bloomgate.tables.Statistic;
import io.bloomgate.tables.TableReport;
import io.bloomgate.tables.TableStatistics;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Share;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.Statistics;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.StatisticsBuilder;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.SwitchId;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics.Switch;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics.SwitchBuilder;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.Link;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.LinkBuilder;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.Table;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.TableBuilder;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.table.EngineCounter;
import org.opendaylight.yang.gen.v1.urn.bloomgate.rev260101.statistics._switch.table.EngineCounterBuilder;
import org.opendaylight.yangtools.binding.EntryObject;
import org.opendaylight.yangtools.binding.Key;
import org.opendaylight.yangtools.yang.common.Decimal64;
import org.opendaylight.yangtools.yang.common.Uint32;
import org.opendaylight.yangtools.yang.common.Uint64;
import org.opendaylight.yangtools.yang.common.Uint8;

/** A {@link Snapshot} in the terms of the YANG model. */
final class StatisticsModel {
  private static final int SHARE_DIGITS = 12;
  private static final double SHARE_UNITS = Math.pow(10, SHARE_DIGITS);

  private StatisticsModel() {}

  static Statistics of(Snapshot snapshot) {
    return new StatisticsBuilder()
        .setActiveNode(snapshot.node().isEmpty() ? null : snapshot.node())
        .setPolicyVersion(Uint64.valueOf(snapshot.policyVersion()))
        .setPolicyRules(Uint32.valueOf(snapshot.policyRules()))
        .setPolicyError(snapshot.policyError().isEmpty() ? null : snapshot.policyError())
        .setDiskError(snapshot.diskError().isEmpty() ? null : snapshot.diskError())
        .setSwitch(byKey(snapshot.switches(), served -> switchOf(served, snapshot.node())))
        .build();
  }

  static Switch switchOf(Snapshot.Switch served, String node) {
    SwitchStatus status = served.status();
    return fill(new SwitchBuilder(), SwitchStatistics.ALL, served)
        .setId(idOf(status.switchId()))
        .setNode(node.isEmpty() ? null : node)
        .setLastRefusal(status.lastRefusal().isEmpty() ? null : status.lastRefusal())
        .setEdgePort(
            status.edgePorts().stream().map(Uint32::fromIntBits).collect(Collectors.toSet()))
        .setLink(byKey(status.links(), StatisticsModel::linkOf))
        .setTable(status.tables().stream().map(StatisticsModel::tableOf).toList())
        .build();
  }

  private static Link linkOf(SwitchStatus.Link link) {
    return new LinkBuilder()
        .setPort(Uint32.fromIntBits(link.port()))
        .setPeerSwitch(idOf(link.peerSwitchId()))
        .setPeerPort(Uint32.fromIntBits(link.peerPort()))
        .build();
  }

  private static Table tableOf(TableReport report) {
    return fill(new TableBuilder(), TableStatistics.ALL, report)
        .setId(Uint8.valueOf(report.tableId()))
        .setFilter(report.settings().filter().name())
        .setCosts(report.energy().prices())
        .setEngine(report.settings().engine())
        .setSeed(Uint64.fromLongBits(report.settings().filter().seed()))
        .setEngineCounter(byKey(report.engineCounters().entrySet(), StatisticsModel::counterOf))
        .build();
  }

  private static EngineCounter counterOf(Map.Entry<String, Long> counter) {
    return new EngineCounterBuilder()
        .setName(counter.getKey())
        .setValue(Uint64.fromLongBits(counter.getValue()))
        .build();
  }

  /** Sets each statistic's leaf, through the setter that was generated for it. */
  private static <B, S> B fill(B builder, List<Statistic<S>> statistics, S source) {
    Map<String, Method> setters = new HashMap<>();
    for (Method method : builder.getClass().getMethods()) {
      setters.put(method.getName().toLowerCase(Locale.ROOT), method);
    }
    for (Statistic<S> statistic : statistics) {
      Method setter = setters.get("set" + statistic.leaf().replace("-", ""));
      try {
        setter.invoke(builder, as(setter.getParameterTypes()[0], statistic.value().apply(source)));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot set the leaf " + statistic.leaf(), e);
      }
    }
    return builder;
  }

  private static Object as(Class<?> type, Number value) {
    if (type == Share.class) {
      return shareOf(value.doubleValue());
    }
    if (type == Boolean.class) {
      return value.intValue() != 0;
    }
    long whole = value instanceof Double real ? Math.round(real) : value.longValue();
    return type == Uint32.class ? Uint32.fromIntBits((int) whole) : Uint64.fromLongBits(whole);
  }

  static SwitchId idOf(long switchId) {
    return new SwitchId(Uint64.fromLongBits(switchId));
  }

  /** A filter that predicts nothing says so with NaN, and the leaf is then left out. */
  private static Share shareOf(double share) {
    if (Double.isNaN(share)) {
      return null;
    }
    return new Share(Decimal64.of(SHARE_DIGITS, Math.round(Math.clamp(share, 0, 1) * SHARE_UNITS)));
  }

  private static <S, K extends Key<V>, V extends EntryObject<V, K>> Map<K, V> byKey(
      Collection<S> sources, Function<S, V> convert) {
    return sources.stream()
        .map(convert)
        .collect(Collectors.toMap(EntryObject::key, entry -> entry, (first, second) -> first));
  }
}
