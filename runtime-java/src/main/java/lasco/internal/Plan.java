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

    /** How many of {@link Native#needs} come before the inputs. */
    private static final int FLAGS = 5;
    private static final int REHEARSAL_CREDIT = 64;

    /** Zero if nothing can fit. */
    final long pointer;
    final int hash;
    final Input[] inputs;
    /** False if the engine only wants to know whether the two ends are one object. */
    final boolean lastingIds;

    /** The shape of an end that is a class, which stands for it as an object. Otherwise null. */
    final Shape sourceClass;
    final Shape targetClass;

    /** The ends that are instances and need lasting ids. */
    final boolean identifiesSource;
    final boolean identifiesTarget;
    /** Those of them that a rehearsal leaves out. */
    final boolean omitsSource;
    final boolean omitsTarget;
    /** Null unless it leaves one out. */
    final Credit rehearsals;

    /** An {@link Answer} is found by the ends that are never left out, the value, and the fields below. */
    final boolean hashesSource;
    final boolean hashesTarget;
    final boolean readsValue;
    /** The first two fields of reference type, or null. Finding an answer reads these just once. */
    final Input first;
    final Input second;
    /** The other fields, except those of an end whose id stands for them. */
    final Input[] hashed;
    /** All inputs but those two and the lasting ids. */
    final Input[] others;
    /** Whether its events read or change the {@link Step} of the target, which is then an instance. */
    final boolean hasStep;
    /** Null unless that step and the one value decide all. */
    final Steps steps;
    /** For each input, the way from its origin to it, or null. Null itself if no input has one. */
    final Route[] routes;
    /** Null until generated code asks for them, and for good if there are routes. */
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

        int[] needs = pointer == 0 ? new int[FLAGS] : Native.needs(pointer);
        lastingIds = needs[0] != 0;
        hasStep = needs[3] != 0 && targetClass == null;
        steps = hasStep && needs[4] != 0 ? new Steps() : null;
        routes = pointer == 0 ? null : routes(Native.routes(pointer));
        inputs = new Input[(needs.length - FLAGS) / 2];
        List<Input> references = new ArrayList<>();
        List<Input> rest = new ArrayList<>();
        boolean[] origins = new boolean[TARGET_ID + 1];
        for (int cell = 0; cell < inputs.length; cell++) {
            int origin = needs[FLAGS + 2 * cell];
            inputs[cell] = input(site, cell, origin, needs[FLAGS + 2 * cell + 1], origin == FROM_SOURCE ? from : to);
            origins[origin] = true;
            if (inputs[cell].field != null && inputs[cell].field.kind == Cells.OBJECT && references.size() < 2) {
                references.add(inputs[cell]);
            } else if (!lastingIds || origin < SOURCE_ID) {
                rest.add(inputs[cell]);
            }
        }
        first = references.isEmpty() ? null : references.get(0);
        second = references.size() < 2 ? null : references.get(1);
        others = rest.toArray(new Input[0]);
        identifiesSource = lastingIds && origins[SOURCE_ID] && sourceShape != null;
        identifiesTarget = lastingIds && origins[TARGET_ID] && targetShape != null;
        omitsSource = identifiesSource && needs[1] != 0;
        omitsTarget = identifiesTarget && needs[2] != 0 && !hasStep;
        rehearsals = omitsSource || omitsTarget ? new Credit(REHEARSAL_CREDIT) : null;
        hashesSource = identifiesSource && !omitsSource;
        hashesTarget = identifiesTarget && !omitsTarget;
        hashed = fieldsOfUnhashedEnds();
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
        return (targetShape == null || targetShape.is(target.getClass()))
                && (sourceShape == null || sourceShape.is(WeakSource.typeOf(source))) && !isStale();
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

    /** The value of {@link #first} or {@link #second}. */
    Object read(Input input, Object source, Object target) {
        return input == null ? null : input.field.object(owner(input, source, target));
    }

    boolean omits(Input input) {
        return input.origin == SOURCE_ID ? omitsSource : input.origin == TARGET_ID && omitsTarget;
    }

    /** An id that only tells whether the two ends are one object. */
    long passingId(Input input, Object source, Object target) {
        if (input.origin == SOURCE_ID) {
            return 0;
        }
        return isOwnCall(source, target) ? 0 : 1;
    }

    boolean isOwnCall(Object source, Object target) {
        return sourceClass == targetClass && (sourceClass != null || WeakSource.objectOf(source) == target);
    }

    /** Whether the engine would surely allow this event, and need not hear of it now. */
    boolean repeats(Object source, Object target, int kind, long bits, Object value) {
        if (steps != null) {
            Identity identity = Identities.of(target);
            boolean isOwnCall = isOwnCall(source, target);
            return readsValue ? steps.take(identity, isOwnCall, kind, bits) : steps.take(identity, isOwnCall, 0, 0);
        }
        Answers known = answers;
        if (known == null) {
            if (pointer != 0 && routes == null) {
                answers = new Answers();
            }
            return pointer == 0;
        }
        return known.has(this, source, target, kind, bits, value);
    }

    private Input[] fieldsOfUnhashedEnds() {
        List<Input> fields = new ArrayList<>();
        for (Input input : others) {
            if (input.field != null && !(input.origin == FROM_SOURCE ? hashesSource : hashesTarget)) {
                fields.add(input);
            }
        }
        return fields.toArray(new Input[0]);
    }

    private static Input input(Site site, int cell, int origin, int index, Shape shape) {
        if (origin != FROM_SOURCE && origin != FROM_TARGET) {
            return new Input(cell, origin, index, null);
        }
        FieldReader field = shape.field((origin == FROM_SOURCE ? site.source : site.target).fields[index]);
        int assigned = site.state == null ? -1 : site.state.valueOf(field);
        return assigned < 0 ? new Input(cell, origin, 0, field) : new Input(cell, FROM_VALUE, assigned, null);
    }

    private static Route[] routes(String[] texts) {
        Route[] routes = new Route[texts.length];
        boolean hasAny = false;
        for (int i = 0; i < texts.length; i++) {
            routes[i] = Route.parse(texts[i]);
            hasAny |= routes[i] != null;
        }
        return hasAny ? routes : null;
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
            site.ignore(end, shape.get());
        }
    }
}
