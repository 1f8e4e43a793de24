<?xml version="1.0" encoding="UTF-8"?>
<!-- Logins are checked against one file, which the start script writes, and nothing else. -->
<shiro-configuration xmlns="urn:opendaylight:aaa:app:config">
  <main>
    <pair-key>fileRealm</pair-key>
    <pair-value>org.apache.shiro.realm.text.PropertiesRealm</pair-value>
  </main>
  <main>
    <pair-key>fileRealm.resourcePath</pair-key>
    <pair-value>file:etc/rest-users.properties</pair-value>
  </main>
  <main>
    <pair-key>securityManager.realms</pair-key>
    <pair-value>$fileRealm</pair-value>
  </main>
  <!-- A rule's name is part of its path, and may hold any character. -->
  <main>
    <pair-key>invalidRequest.blockSemicolon</pair-key>
    <pair-value>false</pair-value>
  </main>
  <main>
    <pair-key>invalidRequest.blockEncodedForwardSlash</pair-key>
    <pair-value>false</pair-value>
  </main>
  <main>
    <pair-key>invalidRequest.blockEncodedPeriod</pair-key>
    <pair-value>false</pair-value>
  </main>
  <main>
    <pair-key>invalidRequest.blockNonAscii</pair-key>
    <pair-value>false</pair-value>
  </main>
  <urls>
    <pair-key>/**</pair-key>
    <pair-value>noSessionCreation, authcBasic</pair-value>
  </urls>
</shiro-configuration>
