<?xml version="1.0" encoding="UTF-8"?>
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="odl-bloomgate-${project.version}">
  <repository>mvn:org.opendaylight.openflowplugin/odl-openflowplugin-southbound/${openflowplugin.version}/xml/features</repository>
  <repository>mvn:org.opendaylight.netconf/odl-restconf/${netconf.version}/xml/features</repository>

  <feature name="odl-bloomgate" version="${project.version}" install="manual"
           description="Caches a policy in OpenFlow switches that filter their TCAM lookups">
    <feature version="${openflowplugin.version}">odl-openflowplugin-southbound</feature>
    <feature version="${netconf.version}">odl-restconf</feature>
    <bundle>mvn:io.bloomgate/bloomgate-filters/${project.version}</bundle>
    <bundle>mvn:io.bloomgate/bloomgate-rules/${project.version}</bundle>
    <bundle>mvn:io.bloomgate/bloomgate-tables/${project.version}</bundle>
    <bundle>mvn:io.bloomgate/bloomgate-controller-core/${project.version}</bundle>
    <!-- It patches the journal as the datastore loads it, at level 80. -->
    <bundle start-level="70">mvn:io.bloomgate/bloomgate-controller-app/${project.version}</bundle>
  </feature>
</features>
