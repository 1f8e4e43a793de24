<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE Configure PUBLIC "-//Jetty//Configure//EN" "http://www.eclipse.org/jetty/configure_9_3.dtd">
<!-- The one connector is described in org.ops4j.pax.web.cfg. -->
<Configure id="Server" class="org.eclipse.jetty.server.Server">
  <New id="http" class="org.eclipse.jetty.server.HttpConfiguration">
    <Set name="sendServerVersion">false</Set>
  </New>
</Configure>
