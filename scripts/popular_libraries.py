"""Popular libraries with heavy generics or recent syntax, which the full run of check_real_code.py wraps.

Each comes with the jars that its sources are compiled against.
"""
from real_code import ERROR_PRONE, JSR305, Code

CHECKER = "org.checkerframework:checker-qual:3.43.0"
GUAVA = "com.google.guava:guava:33.4.0-jre"
JETBRAINS = "org.jetbrains:annotations:24.1.0"
JSPECIFY = "org.jspecify:jspecify:1.0.0"
REACTIVE_STREAMS = "org.reactivestreams:reactive-streams:1.0.4"
SLF4J = "org.slf4j:slf4j-api:2.0.16"
BYTE_BUDDY = "net.bytebuddy:byte-buddy:1.14.18"
JUNIT_4 = "junit:junit:4.13.2"
OPENTEST = "org.opentest4j:opentest4j:1.3.0"
API_GUARDIAN = "org.apiguardian:apiguardian-api:1.1.2"


def library(name: str, coordinate: str, release: int, *dependencies: str, **traits: bool | str) -> Code:
    return Code(name, f"{coordinate}:sources", release, dependencies, **traits)


LIBRARIES = {code.name: code for code in [
    library("assertj", "org.assertj:assertj-core:3.27.3", 8, BYTE_BUDDY, JUNIT_4, OPENTEST, API_GUARDIAN,
            "org.hamcrest:hamcrest:3.0", "org.junit.jupiter:junit-jupiter-api:5.11.4",
            "org.junit.platform:junit-platform-commons:1.11.4"),
    library("caffeine", "com.github.ben-manes.caffeine:caffeine:3.2.0", 11, JSPECIFY, ERROR_PRONE),
    library("collections", "org.apache.commons:commons-collections4:4.4", 8),
    library("failsafe", "dev.failsafe:failsafe:3.3.2", 8),
    library("functionaljava", "org.functionaljava:functionaljava:5.0", 8),
    library("guice", "com.google.inject:guice:7.0.0", 17, GUAVA, ERROR_PRONE, JSR305, CHECKER,
            "com.google.guava:failureaccess:1.0.2", "jakarta.inject:jakarta.inject-api:2.0.1",
            "aopalliance:aopalliance:1.0", "org.ow2.asm:asm:9.7"),
    library("helidon", "io.helidon.common:helidon-common:4.2.2", 21),
    library("jackson", "com.fasterxml.jackson.core:jackson-databind:2.18.2", 8,
            "com.fasterxml.jackson.core:jackson-core:2.18.2", "com.fasterxml.jackson.core:jackson-annotations:2.18.2"),
    library("javaparser", "com.github.javaparser:javaparser-core:3.26.3", 8),
    library("jenetics", "io.jenetics:jenetics:8.1.0", 21),
    library("jetty", "org.eclipse.jetty:jetty-util:12.1.4", 17, SLF4J),
    library("jgrapht", "org.jgrapht:jgrapht-core:1.5.2", 11, "org.jheaps:jheaps:0.14", "org.apfloat:apfloat:1.10.1"),
    library("jool", "org.jooq:jool:0.9.15", 11),
    library("jooq", "org.jooq:jooq:3.19.18", 17, REACTIVE_STREAMS, JETBRAINS, SLF4J,
            "io.r2dbc:r2dbc-spi:1.0.0.RELEASE", "jakarta.xml.bind:jakarta.xml.bind-api:3.0.1",
            "jakarta.persistence:jakarta.persistence-api:3.0.0", "com.sun.activation:jakarta.activation:2.0.1",
            is_slow=True, needs_declaration=True),
    library("junit", "org.junit.jupiter:junit-jupiter-engine:6.0.1", 17, JSPECIFY, OPENTEST, API_GUARDIAN,
            "org.junit.jupiter:junit-jupiter-api:6.0.1", "org.junit.platform:junit-platform-commons:6.0.1",
            "org.junit.platform:junit-platform-engine:6.0.1"),
    library("lucene", "org.apache.lucene:lucene-core:10.1.0", 21),
    library("mutiny", "io.smallrye.reactive:mutiny:3.0.0", 17, JETBRAINS, "org.jctools:jctools-core:4.0.5",
            "io.smallrye.common:smallrye-common-annotation:2.13.9"),
    library("pcollections", "org.pcollections:pcollections:4.0.2", 11),
    library("picocli", "info.picocli:picocli:4.7.6", 8),
    library("reactor", "io.projectreactor:reactor-core:3.7.19", 11, REACTIVE_STREAMS, JSR305, SLF4J,
            "io.micrometer:micrometer-core:1.10.13", "io.micrometer:micrometer-commons:1.10.13",
            "io.micrometer:context-propagation:1.1.2", "io.projectreactor.tools:blockhound:1.0.10.RELEASE",
            "io.projectreactor:reactor-core:3.7.19", left_out="reactor/core/publisher/CallSiteSupplierFactory.java"),
    library("rxjava", "io.reactivex.rxjava3:rxjava:3.1.9", 8, REACTIVE_STREAMS),
    library("spel", "org.springframework:spring-expression:7.0.1", 17, JSPECIFY,
            "org.springframework:spring-core:7.0.1", "commons-logging:commons-logging:1.3.5",
            "org.jetbrains.kotlin:kotlin-stdlib:2.2.20", "org.jetbrains.kotlin:kotlin-reflect:2.2.20", JETBRAINS),
    library("streamex", "one.util:streamex:0.8.3", 17),
    library("vavr", "io.vavr:vavr:0.10.5", 8, "io.vavr:vavr-match:0.10.5"),
]}
