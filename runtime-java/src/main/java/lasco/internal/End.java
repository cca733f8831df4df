package lasco.internal;

/** What a site knows of its source or its target. */
final class End {
    /** The fields that policies may read, or null if nothing about this end matters. */
    final String[] fields;
    /** The class that is always at this end, or null if instances are. Each thread that needs it sets it first. */
    Class<?> fixed;

    End(String[] fields, String className, Class<?> companion) {
        this.fields = fields;
        fixed = fields == null || className == null ? null : Callers.load(className, companion);
    }

    /** Null if nothing about this end matters. */
    Shape shapeOf(Object instance) {
        return fields == null ? null : Shape.of(fixed != null ? fixed : WeakSource.typeOf(instance));
    }
}
