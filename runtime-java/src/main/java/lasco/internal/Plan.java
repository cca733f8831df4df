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

    /** Zero if nothing can fit. */
    final long pointer;
    final int hash;
    final Shape source;
    final Shape target;
    final boolean needsSourceId;
    final boolean needsTargetId;
    final Input[] inputs;
    private final int classEnds;

    /** One value that the engine needs: a value of the check, or a field of one of its ends. */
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
        pointer = Resource.own(this, specialise(site, source, target));
        int[] needs = pointer == 0 ? new int[2] : Native.needs(pointer);
        needsSourceId = needs[0] != 0;
        needsTargetId = needs[1] != 0;
        inputs = new Input[needs.length / 2 - 1];
        for (int i = 0; i < inputs.length; i++) {
            inputs[i] = input(site, needs[2 * i + 2], needs[2 * i + 3]);
        }
        if (pointer == 0) {
            noteIgnored(site);
        }
    }

    static int hash(Class<?> sourceType, Class<?> targetType) {
        return System.identityHashCode(sourceType) * 31 + System.identityHashCode(targetType);
    }

    boolean serves(Class<?> sourceType, Class<?> targetType, int ends) {
        return (target == null || target.get() == targetType) && (source == null || source.get() == sourceType)
                && classEnds == ends;
    }

    private Input input(Site site, int origin, int index) {
        if (origin == FROM_VALUE) {
            return new Input(origin, index, null);
        }
        FieldReader field = origin == FROM_SOURCE
                ? source.field(site.source.fields[index]) : target.field(site.target.fields[index]);
        int assigned = site.state == null ? -1 : site.state.valueOf(field);
        return assigned < 0 ? new Input(origin, 0, field) : new Input(FROM_VALUE, assigned, null);
    }

    private long specialise(Site site, Shape from, Shape to) {
        boolean sourceIsClass = (classEnds & SOURCE_IS_CLASS) != 0;
        boolean targetIsClass = (classEnds & TARGET_IS_CLASS) != 0;
        return Native.plan(site.pointer,
                from == null ? null : from.classes, sourceIsClass, present(site.source, from, sourceIsClass),
                to == null ? null : to.classes, targetIsClass, present(site.target, to, targetIsClass));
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
    private void noteIgnored(Site site) {
        if (source != null && (classEnds & SOURCE_IS_CLASS) == 0 && nothingFits(site, source, null)) {
            site.source.ignored = source;
        }
        if (target != null && (classEnds & TARGET_IS_CLASS) == 0 && nothingFits(site, null, target)) {
            site.target.ignored = target;
        }
    }

    private boolean nothingFits(Site site, Shape from, Shape to) {
        long plan = specialise(site, from, to);
        Native.free(plan);
        return plan == 0;
    }
}
