<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<module name="Checker">
  <property name="charset" value="UTF-8"/>
  <property name="fileExtensions" value="java"/>
  <!-- Checkstyle cannot parse module declarations. -->
  <module name="BeforeExecutionExclusionFileFilter">
    <property name="fileNamePattern" value="module-info\.java$"/>
  </module>
  <!-- Examples and benchmarks are programs, not a library. -->
  <module name="SuppressionSingleFilter">
    <property name="files" value="^(?!.*[/\\]runtime-java[/\\])"/>
    <property name="checks" value="MissingJavadoc|JavadocMethod|HideUtilityClassConstructor|IllegalToken"/>
  </module>
  <module name="FileLength"><property name="max" value="500"/></module>
  <module name="FileTabCharacter"/>
  <module name="LineLength"><property name="max" value="120"/></module>
  <module name="NewlineAtEndOfFile"/>

  <module name="TreeWalker">
    <!-- Layout -->
    <module name="EmptyLineSeparator"><property name="allowNoEmptyLineBetweenFields" value="true"/></module>
    <module name="GenericWhitespace"/>
    <module name="Indentation"/>
    <module name="LeftCurly"/>
    <module name="ModifierOrder"/>
    <module name="NeedBraces"/>
    <module name="OneStatementPerLine"/>
    <module name="OperatorWrap"/>
    <module name="ParenPad"/>
    <module name="RightCurly"/>
    <module name="WhitespaceAfter"/>
    <module name="WhitespaceAround"/>

    <!-- Names and imports -->
    <module name="AvoidStarImport"/>
    <module name="ConstantName"/>
    <module name="ImportOrder"/>
    <module name="LocalVariableName"/>
    <module name="MemberName"/>
    <module name="MethodName"/>
    <module name="ParameterName"/>
    <module name="TypeName"/>
    <module name="UnusedImports"/>

    <!-- Documentation -->
    <module name="InvalidJavadocPosition"/>
    <module name="JavadocMethod"><property name="accessModifiers" value="public"/></module>
    <module name="MissingJavadocMethod"/>
    <module name="MissingJavadocType"><property name="scope" value="package"/></module>
    <module name="TodoComment"/>

    <!-- Likely faults -->
    <module name="EmptyCatchBlock"/>
    <module name="EqualsHashCode"/>
    <module name="FallThrough"/>
    <module name="FinalClass"/>
    <module name="HideUtilityClassConstructor"/>
    <module name="MethodLength"><property name="max" value="50"/></module>
    <module name="MissingSwitchDefault"/>
    <module name="ParameterAssignment"/>
    <module name="RedundantModifier"/>
    <module name="StringLiteralEquality"/>
    <module name="UnusedLocalVariable"/>

    <!-- The first lambda that a program links costs more than the rest of the runtime's start-up. -->
    <module name="IllegalToken"><property name="tokens" value="LAMBDA, METHOD_REF"/></module>
  </module>
</module>
