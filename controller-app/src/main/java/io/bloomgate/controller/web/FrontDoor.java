package io.bloomgate.controller.web;

import java.io.IOException;
import java.util.Map;
import javax.servlet.Servlet;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/** Leads from {@code /} to the dashboard, unless this is somebody's own OpenDaylight. */
@Component(service = {})
public final class FrontDoor {
  /** The servlet goes when the bundle stops. */
  @Activate
  public FrontDoor(BundleContext bundle) {
    if (bundle.getProperty("bloomgate.rest.port") != null) {
      Map<String, String> everyOtherPath = Map.of("osgi.http.whiteboard.servlet.pattern", "/");
      bundle.registerService(
          Servlet.class, new Redirect(), FrameworkUtil.asDictionary(everyOtherPath));
    }
  }

  private static final class Redirect extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      if (request.getRequestURI().equals("/")) {
        // Relative, so that it holds behind a proxy.
        response.setHeader("Location", "bloomgate/");
        response.setStatus(HttpServletResponse.SC_FOUND);
      } else {
        response.sendError(HttpServletResponse.SC_NOT_FOUND);
      }
    }
  }
}
