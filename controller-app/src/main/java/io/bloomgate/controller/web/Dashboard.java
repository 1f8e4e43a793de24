package io.bloomgate.controller.web;

import io.bloomgate.controller.Application;
import javax.servlet.ServletException;
import org.opendaylight.aaa.web.ServletDetails;
import org.opendaylight.aaa.web.WebContext;
import org.opendaylight.aaa.web.WebContextSecurer;
import org.opendaylight.aaa.web.WebServer;
import org.opendaylight.yangtools.concepts.Registration;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Serves the dashboard and the metrics under {@code /bloomgate}, behind RESTCONF's login. */
@Component(service = {})
public final class Dashboard {
  private final Registration registration;

  @Activate
  public Dashboard(
      @Reference WebServer server,
      @Reference WebContextSecurer securer,
      @Reference Application application)
      throws ServletException {
    WebContext.Builder context =
        WebContext.builder()
            .name("Bloomgate")
            .contextPath("/bloomgate")
            .supportsSessions(false)
            .addServlet(
                ServletDetails.builder()
                    .servlet(new DashboardServlet(application))
                    .addUrlPattern("/*")
                    .addUrlPattern("/api/hosts")
                    .build());
    var policy = ServletDetails.builder().servlet(new PolicyServlet(application));
    PolicyServlet.ROUTES.forEach(route -> policy.addUrlPattern("/api/" + route));
    context.addServlet(policy.build());
    securer.requireAuthentication(context, "/*");
    registration = server.registerWebContext(context.build());
  }

  @Deactivate
  void stop() {
    registration.close();
  }
}
