<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.bloomgate</groupId>
    <artifactId>bloomgate-features</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>odl-bloomgate</artifactId>
  <packaging>pom</packaging>
  <description>The Karaf feature, and a kar that brings it to a stock OpenDaylight.</description>

  <dependencies>
    <dependency>
      <groupId>io.bloomgate</groupId>
      <artifactId>bloomgate-controller-app</artifactId>
      <version>${project.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.apache.karaf.tooling</groupId>
        <artifactId>karaf-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>feature</id>
            <phase>prepare-package</phase>
            <goals><goal>features-generate-descriptor</goal></goals>
            <configuration>
              <enableGeneration>false</enableGeneration>
            </configuration>
          </execution>
          <execution>
            <id>kar</id>
            <phase>package</phase>
            <goals><goal>kar</goal></goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
