<?xml version="1.0"?>
<ruleset name="pgsleuth">
  <file>../../src/hooks/php</file>
  <arg name="extensions" value="php"/>
  <arg value="s"/>
  <rule ref="PSR12"/>
  <rule ref="Generic.PHP.Syntax"/>
  <rule ref="Generic.CodeAnalysis.UnconditionalIfStatement"/>
  <rule ref="Squiz.PHP.NonExecutableCode"/>
  <rule ref="Generic.Files.LineLength">
    <properties>
      <property name="lineLimit" value="125"/>
    </properties>
  </rule>
</ruleset>
