<?xml version="1.0" encoding="UTF-8"?>
<!-- A project that uses the library. Run `mvn install` on pilambda, and then `mvn -q compile exec:java` here. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>example</artifactId>
  <version>1</version>
  <properties>
    <maven.compiler.source>17</maven.compiler.source>
    <maven.compiler.target>17</maven.compiler.target>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <exec.mainClass>example.Example</exec.mainClass>
  </properties>
  <dependencies>
    <dependency>
      <groupId>pilambda</groupId>
      <artifactId>pilambda</artifactId>
      <version>0.1.0</version>
    </dependency>
  </dependencies>
</project>
