<?xml version="1.0"?>
<ruleset name="pgsleuth">
  <arg value="s"/>
  <rule ref="PSR12"/>
  <!-- The tests' programs are small scripts, which declare and run their classes in one file. -->
  <rule ref="PSR1.Classes.ClassDeclaration"><exclude-pattern>/test/</exclude-pattern></rule>
  <rule ref="PSR1.Files.SideEffects"><exclude-pattern>/test/</exclude-pattern></rule>
  <rule ref="PSR1.Methods.CamelCapsMethodName"><exclude-pattern>/test/</exclude-pattern></rule>
  <rule ref="Generic.PHP.Syntax"/>
  <rule ref="Generic.CodeAnalysis.UnconditionalIfStatement"><exclude-pattern>/test/</exclude-pattern></rule>
  <rule ref="Squiz.PHP.NonExecutableCode"><exclude-pattern>/test/</exclude-pattern></rule>
  <rule ref="Generic.Files.LineLength">
    <exclude-pattern>/test/</exclude-pattern>
    <properties>
      <property name="lineLimit" value="125"/>
    </properties>
  </rule>
</ruleset>
