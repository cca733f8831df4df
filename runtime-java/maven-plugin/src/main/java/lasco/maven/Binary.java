package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.logging.Log;

/** Runs {@code lasco-javac}, and passes on to Maven's log what it says. */
final class Binary {
    private final String executable;
    private final File jdk;
    private final Log log;

    Binary(String executable, File jdk, Log log) {
        // A relative path starts where Maven was started, whichever folder the binary runs in.
        File file = new File(executable);
        this.executable = file.getParent() == null ? executable : file.getAbsolutePath();
        this.jdk = jdk;
        this.log = log;
    }

    void requireVersion(String version) throws MojoExecutionException {
        String found = start(null, Arrays.asList("--version")).outputText().trim();
        if (!found.equals("lasco-javac " + version)) {
            throw new MojoExecutionException("This plugin is of version " + version + ", but " + executable
                    + " says \"" + found + "\". Install the same version of both, or set -Dlasco.executable.");
        }
    }

    /** Reports name files relative to {@code workingFolder}. */
    Result run(File workingFolder, List<String> arguments, List<String> javacArguments) throws MojoExecutionException {
        List<String> lines = new ArrayList<>();
        for (String word : javacArguments) {
            String escaped = word.replace("\\", "\\\\").replace("\"", "\\\"");
            lines.add('"' + escaped.replace("\n", "\\n").replace("\r", "\\r") + '"');
        }
        try {
            Path file = Files.createTempFile("lasco-", ".arguments");
            try {
                List<String> all = new ArrayList<>(arguments);
                all.add("--javac-arguments=" + Files.write(file, lines, StandardCharsets.UTF_8).toAbsolutePath());
                return start(workingFolder, all);
            } finally {
                Files.delete(file);
            }
        } catch (IOException problem) {
            throw new MojoExecutionException("Cannot write a temporary file", problem);
        }
    }

    private Result start(File workingFolder, List<String> arguments) throws MojoExecutionException {
        List<String> command = new ArrayList<>(Arrays.asList(executable));
        command.addAll(arguments);
        log.debug("Running " + command);
        ProcessBuilder builder = new ProcessBuilder(command).directory(workingFolder);
        builder.environment().put("JAVA_HOME", jdk.getPath());
        try {
            return capture(builder);
        } catch (IOException problem) {
            throw new MojoExecutionException("Cannot run " + executable
                    + ". Put lasco-javac on the PATH, or name it with -Dlasco.executable=FILE", problem);
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
            throw new MojoExecutionException("Interrupted while " + executable + " ran", interruption);
        }
    }

    /** Files, unlike pipes, cannot fill up while the other one is being read. */
    private Result capture(ProcessBuilder builder) throws IOException, InterruptedException {
        Path output = Files.createTempFile("lasco-", ".out");
        Path messages = Files.createTempFile("lasco-", ".err");
        try {
            int status = builder.redirectOutput(output.toFile()).redirectError(messages.toFile()).start().waitFor();
            return new Result(status, Files.readAllBytes(output), Files.readAllBytes(messages));
        } finally {
            Files.delete(output);
            Files.delete(messages);
        }
    }

    /** What one run left behind. */
    final class Result {
        final int status;
        private final byte[] output;
        private final String messages;

        Result(int status, byte[] output, byte[] messages) {
            this.status = status;
            this.output = output;
            this.messages = new String(messages, StandardCharsets.UTF_8);
        }

        String outputText() {
            return new String(output, StandardCharsets.UTF_8);
        }

        Result requireStatusUpTo(int highest) throws MojoFailureException {
            if (status < 0 || status > highest) {
                report();
                throw new MojoFailureException("lasco-javac exited with status " + status + "; see the errors above");
            }
            return this;
        }

        /** Logs each message at the level that its first word names. */
        Result report() {
            for (String message : messages.trim().split("\n\n")) {
                if (message.startsWith("error: ")) {
                    log.error(message.substring("error: ".length()));
                } else if (message.startsWith("warning: ")) {
                    log.warn(message.substring("warning: ".length()));
                } else if (!message.isEmpty()) {
                    log.info(message);
                }
            }
            return this;
        }

        /** Leaves a file alone that has this output already. */
        void save(File file) throws MojoExecutionException {
            try {
                if (!file.exists() || !Arrays.equals(Files.readAllBytes(file.toPath()), output)) {
                    Files.createDirectories(file.toPath().getParent());
                    Files.write(file.toPath(), output);
                }
            } catch (IOException problem) {
                throw new MojoExecutionException("Cannot write " + file, problem);
            }
        }
    }
}
