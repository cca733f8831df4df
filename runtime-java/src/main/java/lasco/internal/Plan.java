package lasco.internal;

import java.util.ArrayList;
import java.util.List;

/** What a site must read and send when its ends are of two given classes. It keeps neither class alive. */
final class Plan {
    /** Bits that tell which ends are classes and not instances. */
    static final int SOURCE_IS_CLASS = 1;
    static final int TARGET_IS_CLASS = 2;

    /** Where an input comes from. */
    static final int FROM_VALUE = 0;
    static final int FROM_SOURCE = 1;
    static final int FROM_TARGET = 2;
    static final int SOURCE_ID = 3;
    static final int TARGET_ID = 4;

    /** Zero if nothing can fit. */
    final long pointer;
    final int hash;
    final Shape source;
    final Shape target;
    /** False if the engine only wants to know whether the two ends are one object. */
    final boolean lastingIds;
    final Input[] inputs;
    private final int classEnds;
    private final int deletions = Engine.deletions();

    /** One value that the engine needs: a value of the check, or a field or the id of one of its ends. */
    static final class Input {
        final int origin;
        final int value;
        final FieldReader field;

        Input(int origin, int value, FieldReader field) {
            this.origin = origin;
            this.value = value;
            this.field = field;
        }
    }

    Plan(Site site, Class<?> sourceType, Class<?> targetType, int classEnds) {
        this.classEnds = classEnds;
        hash = hash(sourceType, targetType);
        source = sourceType == null ? null : Shape.of(sourceType);
        target = targetType == null ? null : Shape.of(targetType);
        pointer = Resource.own(this, specialise(site));
        int[] needs = pointer == 0 ? new int[1] : Native.needs(pointer);
        lastingIds = needs[0] != 0;
        inputs = new Input[needs.length / 2];
        for (int i = 0; i < inputs.length; i++) {
            inputs[i] = input(site, needs[2 * i + 1], needs[2 * i + 2]);
        }
        if (pointer == 0) {
            noteIgnored(site, site.source, source, SOURCE_IS_CLASS);
            noteIgnored(site, site.target, target, TARGET_IS_CLASS);
        }
    }

    static int hash(Class<?> sourceType, Class<?> targetType) {
        return System.identityHashCode(sourceType) * 31 + System.identityHashCode(targetType);
    }

    boolean serves(Class<?> sourceType, Class<?> targetType, int ends) {
        return (target == null || target.get() == targetType) && (source == null || source.get() == sourceType)
                && classEnds == ends && !isStale();
    }

    /** Whether a policy was deleted since this plan was made. */
    boolean isStale() {
        return deletions != Engine.deletions();
    }

    private Input input(Site site, int origin, int index) {
        if (origin != FROM_SOURCE && origin != FROM_TARGET) {
            return new Input(origin, index, null);
        }
        FieldReader field = origin == FROM_SOURCE
                ? source.field(site.source.fields[index]) : target.field(site.target.fields[index]);
        int assigned = site.state == null ? -1 : site.state.valueOf(field);
        return assigned < 0 ? new Input(origin, 0, field) : new Input(FROM_VALUE, assigned, null);
    }

    private long specialise(Site site) {
        boolean sourceIsClass = (classEnds & SOURCE_IS_CLASS) != 0;
        boolean targetIsClass = (classEnds & TARGET_IS_CLASS) != 0;
        return Native.plan(site.pointer,
                source == null ? null : source.classes, sourceIsClass, present(site.source, source, sourceIsClass),
                target == null ? null : target.classes, targetIsClass, present(site.target, target, targetIsClass));
    }

    private static String[] present(End end, Shape shape, boolean isClass) {
        List<String> present = new ArrayList<>();
        if (shape != null) {
            for (String name : end.fields) {
                FieldReader field = shape.field(name);
                if (field != null && (field.isStatic || !isClass)) {
                    present.add(name);
                }
            }
        }
        return present.toArray(new String[0]);
    }

    /** Tells the guard if one end alone rules everything out. */
    private void noteIgnored(Site site, End end, Shape shape, int isClass) {
        if (shape != null && (classEnds & isClass) == 0
                && Native.ignores(site.pointer, end == site.target, shape.classes, present(end, shape, false))) {
            end.ignored = shape;
        }
    }
}
