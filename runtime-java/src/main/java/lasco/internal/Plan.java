package lasco.internal;

import java.util.ArrayList;
import java.util.List;

/** What a site must read and send when its ends are of two given classes. It keeps neither class alive. */
final class Plan {
    /** Where an input comes from. */
    static final int FROM_VALUE = 0;
    static final int FROM_SOURCE = 1;
    static final int FROM_TARGET = 2;
    static final int SOURCE_ID = 3;
    static final int TARGET_ID = 4;

    /** Zero if nothing can fit. */
    final long pointer;
    final int hash;
    final Input[] inputs;
    /** False if the engine only wants to know whether the two ends are one object. */
    final boolean lastingIds;

    /** The shape of an end that is a class, which stands for it as an object. Otherwise null. */
    final Shape sourceClass;
    final Shape targetClass;

    /** What tells one event from another: the identities of instances, and the other inputs. */
    final boolean identifiesSource;
    final boolean identifiesTarget;
    final boolean readsValue;
    final Input[] compared;
    /** Null until generated code asks for them. */
    Answers answers;

    /** The shape of an end that is an instance and matters. Otherwise null. */
    private final Shape sourceShape;
    private final Shape targetShape;
    private final int deletions = Engine.deletions();

    /** One value that the engine needs: a value of the check, or a field or the id of one of its ends. */
    static final class Input {
        final int cell;
        final int origin;
        final int value;
        final FieldReader field;

        Input(int cell, int origin, int value, FieldReader field) {
            this.cell = cell;
            this.origin = origin;
            this.value = value;
            this.field = field;
        }
    }

    Plan(Site site, Object source, Object target) {
        Shape from = site.source.shapeOf(source);
        Shape to = site.target.shapeOf(target);
        sourceClass = site.source.fixed == null ? null : from;
        targetClass = site.target.fixed == null ? null : to;
        sourceShape = sourceClass == null ? from : null;
        targetShape = targetClass == null ? to : null;
        hash = hash(source, target);
        pointer = Resource.own(this, Native.plan(site.pointer,
                from == null ? null : from.classes, sourceClass != null, present(site.source, from),
                to == null ? null : to.classes, targetClass != null, present(site.target, to)));

        int[] needs = pointer == 0 ? new int[1] : Native.needs(pointer);
        lastingIds = needs[0] != 0;
        inputs = new Input[needs.length / 2];
        List<Input> others = new ArrayList<>();
        boolean[] origins = new boolean[TARGET_ID + 1];
        for (int cell = 0; cell < inputs.length; cell++) {
            int origin = needs[2 * cell + 1];
            inputs[cell] = input(site, cell, origin, needs[2 * cell + 2], origin == FROM_SOURCE ? from : to);
            origins[origin] = true;
            if (!lastingIds || origin < SOURCE_ID) {
                others.add(inputs[cell]);
            }
        }
        compared = others.toArray(new Input[0]);
        identifiesSource = lastingIds && origins[SOURCE_ID] && sourceShape != null;
        identifiesTarget = lastingIds && origins[TARGET_ID] && targetShape != null;
        readsValue = origins[FROM_VALUE];
        if (pointer == 0) {
            noteIgnored(site, site.source, sourceShape);
            noteIgnored(site, site.target, targetShape);
        }
    }

    /** The hash of the plan that the same site has for these ends. */
    int hash(Object source, Object target) {
        return (sourceShape == null ? 0 : System.identityHashCode(WeakSource.typeOf(source)) * 31)
                + (targetShape == null ? 0 : System.identityHashCode(target.getClass()));
    }

    boolean serves(Object source, Object target) {
        return (targetShape == null || targetShape.get() == target.getClass())
                && (sourceShape == null || sourceShape.get() == WeakSource.typeOf(source)) && !isStale();
    }

    /** Whether a policy was deleted since this plan was made. */
    boolean isStale() {
        return deletions != Engine.deletions();
    }

    /** The object that has an input's field; null if it was collected. A static field takes any object. */
    Object owner(Input input, Object source, Object target) {
        if (input.origin == FROM_TARGET) {
            return targetClass != null ? targetClass : target;
        }
        return sourceClass != null ? sourceClass : WeakSource.objectOf(source);
    }

    /** An id that only tells whether the two ends are one object. */
    long passingId(Input input, Object source, Object target) {
        if (input.origin == SOURCE_ID) {
            return 0;
        }
        return sourceClass == targetClass && (sourceClass != null || WeakSource.objectOf(source) == target) ? 0 : 1;
    }

    /** Whether the engine would surely allow this event and learn nothing from it. */
    boolean repeats(Object source, Object target, int kind, long bits, Object value) {
        Answers known = answers;
        if (known == null) {
            if (pointer != 0) {
                answers = new Answers();
            }
            return pointer == 0;
        }
        Answer answer = known.find(Answers.hash(this, source, target, kind, bits, value));
        return answer != null && answer.isCurrent() && answer.isFor(this, source, target, kind, bits, value);
    }

    private static Input input(Site site, int cell, int origin, int index, Shape shape) {
        if (origin != FROM_SOURCE && origin != FROM_TARGET) {
            return new Input(cell, origin, index, null);
        }
        FieldReader field = shape.field((origin == FROM_SOURCE ? site.source : site.target).fields[index]);
        int assigned = site.state == null ? -1 : site.state.valueOf(field);
        return assigned < 0 ? new Input(cell, origin, 0, field) : new Input(cell, FROM_VALUE, assigned, null);
    }

    private static String[] present(End end, Shape shape) {
        List<String> present = new ArrayList<>();
        if (shape != null) {
            for (String name : end.fields) {
                FieldReader field = shape.field(name);
                if (field != null && (field.isStatic || end.fixed == null)) {
                    present.add(name);
                }
            }
        }
        return present.toArray(new String[0]);
    }

    /** Tells the guard if one end alone rules everything out. */
    private static void noteIgnored(Site site, End end, Shape shape) {
        if (shape != null && Native.ignores(site.pointer, end == site.target, shape.classes, present(end, shape))) {
            end.ignored = shape;
        }
    }
}
