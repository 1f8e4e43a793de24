package io.bloomgate.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.ByteStreams;
import com.google.gson.Gson;
import io.bloomgate.controller.disk.StateDisk;
import java.io.IOException;
import java.util.Objects;
import javax.servlet.Filter;
import javax.servlet.FilterChain;
import javax.servlet.FilterConfig;
import javax.servlet.ServletException;
import javax.servlet.ServletRequest;
import javax.servlet.ServletResponse;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletRequestWrapper;
import javax.servlet.http.HttpServletResponse;
import org.osgi.service.component.annotations.Component;

/**
 * Stands before RESTCONF, and keeps requests from piling up at a journal that waits for room. Every
 * transaction on the configuration is journalled, even one that only reads.
 */
@Component(property = "org.opendaylight.aaa.filterchain.filter=true")
public final class DiskGuard implements Filter {
  private static final String STATE_ONLY = "content=nonconfig";

  /** The login is not yet checked, so this names no path. */
  private static final String FULL =
      "the disk of the state folder is full: make room on it; the statistics say where it is";

  @Override
  public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    HttpServletRequest http = (HttpServletRequest) request;
    String path = String.valueOf(http.getPathInfo());
    boolean isRead = http.getMethod().equals("GET") || http.getMethod().equals("HEAD");
    String query = Objects.requireNonNullElse(http.getQueryString(), "");
    if (isRead && path.startsWith("/data/bloomgate:statistics") && !query.contains("content=")) {
      chain.doFilter(withQuery(http, query + (query.isEmpty() ? "" : "&") + STATE_ONLY), response);
    } else if (!path.startsWith("/data")
        || query.contains(STATE_ONLY)
        || StateDisk.HERE.admits(isRead)) {
      chain.doFilter(request, response);
    } else {
      refuse(http, (HttpServletResponse) response);
    }
  }

  @Override
  public void init(FilterConfig config) {}

  @Override
  public void destroy() {}

  private static HttpServletRequest withQuery(HttpServletRequest request, String query) {
    return new HttpServletRequestWrapper(request) {
      @Override
      public String getQueryString() {
        return query;
      }
    };
  }

  private static void refuse(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    // A client that is still sending would get a reset in place of the answer.
    ByteStreams.exhaust(ByteStreams.limit(request.getInputStream(), BodyGuard.MAX_BODY_BYTES));
    response.setStatus(HttpServletResponse.SC_CONFLICT);
    response.setContentType("application/yang-data+json");
    String text = new Gson().toJson(BodyGuard.error("resource-denied", FULL));
    response.getOutputStream().write(text.getBytes(UTF_8));
  }
}
