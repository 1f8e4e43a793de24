package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import io.bloomgate.controller.store.PolicyReader;
import io.bloomgate.controller.store.RuleLeaves;
import io.bloomgate.rules.InputException;
import io.bloomgate.rules.files.json.PolicyJsonReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import javax.servlet.Filter;
import javax.servlet.FilterChain;
import javax.servlet.FilterConfig;
import javax.servlet.ReadListener;
import javax.servlet.ServletException;
import javax.servlet.ServletInputStream;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletRequestWrapper;
import javax.servlet.http.HttpServletResponse;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/**
 * Stands before RESTCONF, and limits and checks the bodies of writes to Bloomgate's data.
 *
 * <p>It runs before the login is checked, so it reads a body only once RESTCONF asks for it.
 */
@Component(property = "org.opendaylight.aaa.filterchain.filter=true")
public final class BodyGuard implements Filter {
  static final int MAX_BODY_BYTES = 64 << 20;

  private static final String JSON = "application/yang-data+json";
  private static final String TOO_BIG = "a body has at most " + MAX_BODY_BYTES + " bytes";

  private final PolicyReader policyReader;

  @Activate
  public BodyGuard(@Reference PolicyReader policyReader) {
    this.policyReader = policyReader;
  }

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest http = (HttpServletRequest) request;
    if (!String.valueOf(http.getPathInfo()).startsWith("/data/bloomgate:")) {
      chain.doFilter(request, response);
    } else if (request.getContentLengthLong() > MAX_BODY_BYTES) {
      refuseAsTooBig((HttpServletResponse) response);
    } else {
      chain.doFilter(new GuardedRequest(http), response);
    }
  }

  @Override
  public void init(FilterConfig config) {}

  @Override
  public void destroy() {}

  static byte[] readLimited(InputStream in) throws IOException {
    byte[] body = in.readNBytes(MAX_BODY_BYTES + 1);
    if (body.length > MAX_BODY_BYTES) {
      throw new InputException(TOO_BIG);
    }
    return body;
  }

  /** An error in RESTCONF's form, for JSON. */
  static Object error(String tag, String message) {
    var error = Map.of("error-type", "protocol", "error-tag", tag, "error-message", message);
    return Map.of("errors", Map.of("error", List.of(error)));
  }

  private static void refuseAsTooBig(HttpServletResponse response) throws IOException {
    response.setStatus(HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE);
    response.setContentType(JSON);
    String text = new Gson().toJson(error("too-big", TOO_BIG));
    response.getOutputStream().write(text.getBytes(UTF_8));
  }

  private final class GuardedRequest extends HttpServletRequestWrapper {
    private final ServletInputStream stream = new CheckedStream(this);

    GuardedRequest(HttpServletRequest request) {
      super(request);
    }

    @Override
    public ServletInputStream getInputStream() {
      return stream;
    }

    /** For a client that accepts anything, RESTCONF picks JSON or XML anew at each start. */
    @Override
    public Enumeration<String> getHeaders(String name) {
      boolean unsaid = name.equalsIgnoreCase("Accept") && "*/*".equals(getHeader(name));
      return unsaid ? Collections.enumeration(List.of(JSON)) : super.getHeaders(name);
    }

    /** The OpenAPI explorer offers content=config first, even for what has no configuration. */
    @Override
    public String getQueryString() {
      String query = super.getQueryString();
      return query != null && getPathInfo().startsWith("/data/bloomgate:statistics")
          ? query.replaceFirst("(^|&)content=config(?=&|$)", "$1content=nonconfig")
          : query;
    }

    InputStream readAndCheck() throws IOException {
      byte[] body = readLimited(super.getInputStream());
      if (body.length > 0 && String.valueOf(getContentType()).contains("json")) {
        var rules = PolicyJsonReader.rulesInBody(body, PolicyReader.MAX_RULES);
        policyReader.parseAhead(rules.stream().map(RuleLeaves::of).toList());
      }
      return new ByteArrayInputStream(body);
    }
  }

  /** Its first read throws if the body has a fault, and RESTCONF answers 400 with the message. */
  private static final class CheckedStream extends ServletInputStream {
    private final GuardedRequest request;
    private InputStream checked;
    private boolean finished;

    CheckedStream(GuardedRequest request) {
      this.request = request;
    }

    @Override
    public int read() throws IOException {
      return noteEnd(checked().read());
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      return noteEnd(checked().read(into, offset, length));
    }

    @Override
    public boolean isFinished() {
      return finished;
    }

    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void setReadListener(ReadListener listener) {
      throw new IllegalStateException("RESTCONF reads bodies by blocking");
    }

    private int noteEnd(int result) {
      finished = result < 0;
      return result;
    }

    private InputStream checked() throws IOException {
      if (checked == null) {
        checked = InputStream.nullInputStream();
        try {
          checked = request.readAndCheck();
        } catch (InputException e) {
          throw new IllegalArgumentException(e.getMessage(), e);
        }
      }
      return checked;
    }
  }
}
