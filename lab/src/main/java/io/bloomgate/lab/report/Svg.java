package io.bloomgate.lab.report;

import io.bloomgate.rules.InputException;
import java.awt.Dimension;
import java.awt.Rectangle;
import java.awt.font.FontRenderContext;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.apache.batik.svggen.SVGIDGenerator;
import org.w3c.dom.Element;

/** A chart as SVG, whose words stay text. */
public final class Svg {
  private static final int WIDTH = 570;

  private Svg() {}

  /**
   * Refuses before the work a plot that could not be drawn after it.
   *
   * @throws InputException if Java finds no font to measure the labels with
   */
  public static void checkFonts() {
    System.setProperty("java.awt.headless", "true");
    try {
      Plots.FONT.getStringBounds("0", new FontRenderContext(null, true, true));
    } catch (RuntimeException | LinkageError | InternalError noFonts) {
      throw new InputException(
          "plots need a font: install fontconfig, fonts-dejavu-core and libharfbuzz0b");
    }
  }

  /** An {@code svg} element, fit for a page or for a file of its own. */
  public static String of(Chart chart) {
    checkFonts();
    int height = Plots.height(chart);
    SVGGraphics2D canvas = newCanvas(chart.fileName());
    canvas.setSVGCanvasSize(new Dimension(WIDTH, height));
    Plots.of(chart).draw(canvas, new Rectangle(WIDTH, height));
    Element root = canvas.getRoot();
    root.setAttribute("viewBox", "0 0 " + WIDTH + " " + height);
    root.setAttribute("role", "img");
    StringWriter text = new StringWriter();
    try {
      canvas.stream(root, text, false, true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString().substring(text.toString().indexOf("<svg"));
  }

  /** Plots share a page, so the ids within each start with its name. */
  private static SVGGraphics2D newCanvas(String name) {
    SVGGeneratorContext context;
    try {
      context =
          SVGGeneratorContext.createDefault(
              DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().newDocument());
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
    context.setComment(null);
    context.setPrecision(1);
    context.setIDGenerator(
        new SVGIDGenerator() {
          @Override
          public String generateID(String prefix) {
            return super.generateID(prefix + "-" + name);
          }
        });
    return new SVGGraphics2D(context, false);
  }
}
