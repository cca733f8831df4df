package lasco.internal;

/** The checked places of one companion class. A description is read once, when its site first runs. */
public final class Sites {
    /** Whether events are recorded, so that a guard must not skip those that satisfy their policy. */
    public static final boolean RECORDING = System.getProperty("lasco.record") != null;

    final Policies policies;
    final Class<?> companion;
    final String file;
    private final Site[] sites;
    /** For the source and the target of each site, a class whose instances fit nothing there. */
    private final Class<?>[] ignored;

    /**
     * Makes room for the sites.
     *
     * @param policies the policies that descriptions refer to
     * @param companion the generated class, whose loader finds the classes that descriptions name
     * @param file the source file, as messages name it
     * @param count how many sites there are
     */
    public Sites(Policies policies, Class<?> companion, String file, int count) {
        this.policies = policies;
        this.companion = companion;
        this.file = file;
        this.sites = new Site[count];
        this.ignored = new Class<?>[2 * count];
    }

    /**
     * Stands for an object as the source of events, without keeping it alive.
     *
     * @param self the object
     * @return a handle for {@link Check#source}
     */
    public static Object weak(Object self) {
        Startup.prepare();
        return WeakSource.of(self);
    }

    /**
     * Finds an enclosing instance that the source cannot name, because its class is anonymous.
     *
     * @param inner an instance of an inner class
     * @return its immediately enclosing instance
     */
    public static Object enclosing(Object inner) {
        Startup.prepare();
        return EnclosingInstances.of(inner);
    }

    /**
     * Keeps an operand for {@link #held}, on this thread.
     *
     * @param value the operand
     */
    public static void hold(Object value) {
        Operands.hold(value);
    }

    /**
     * Takes out what {@link #hold} kept last.
     *
     * @return the operand
     */
    public static Object held() {
        return Operands.held();
    }

    /**
     * Notes that an object is under construction, so that assignments do not show its state yet.
     *
     * @param self the object
     */
    public static void constructing(Object self) {
        Startup.prepare();
        Identities.of(self, Check.lane()).constructing = true;
    }

    /**
     * Tells whether a site is known to fit no edge with a source of this object's class.
     *
     * @param index the site
     * @param source an instance
     * @return true if the check can be skipped
     */
    public boolean ignoresSource(int index, Object source) {
        return ignored[2 * index] == source.getClass();
    }

    /**
     * Tells whether a site is known to fit no edge with a target of this object's class.
     *
     * @param index the site
     * @param target an instance
     * @return true if the check can be skipped
     */
    public boolean ignoresTarget(int index, Object target) {
        return ignored[2 * index + 1] == target.getClass();
    }

    /**
     * Tells whether the engine has said that it would allow a call, and need not hear of it now.
     *
     * @param index a site without values
     * @param source what {@link Check#source} would get, or null for a class
     * @param target what {@link Check#target} would get, or null for a class
     * @return true if the check can be skipped
     */
    public boolean repeats(int index, Object source, Object target) {
        return repeats(sites[index], source, target, Cells.UNDEFINED, 0, null);
    }

    /**
     * Like {@link #repeats(int, Object, Object)}.
     *
     * @param index a site with one value, an integer
     * @param source the source, or null for a class
     * @param target the target, or null for a class
     * @param value the value
     * @return true if the check can be skipped
     */
    public boolean repeats(int index, Object source, Object target, long value) {
        return repeats(sites[index], source, target, Cells.INTEGER, value, null);
    }

    /**
     * Like {@link #repeats(int, Object, Object)}.
     *
     * @param index a site with one value, a boolean
     * @param source the source, or null for a class
     * @param target the target, or null for a class
     * @param value the value
     * @return true if the check can be skipped
     */
    public boolean repeats(int index, Object source, Object target, boolean value) {
        return repeats(sites[index], source, target, Cells.BOOLEAN, value ? 1 : 0, null);
    }

    /**
     * Like {@link #repeats(int, Object, Object)}.
     *
     * @param index a site with one value, a reference
     * @param source the source, or null for a class
     * @param target the target, or null for a class
     * @param value the value
     * @return true if the check can be skipped
     */
    public boolean repeats(int index, Object source, Object target, Object value) {
        return repeats(sites[index], source, target, Cells.OBJECT, 0, value);
    }

    private static boolean repeats(Site site, Object source, Object target, int kind, long bits, Object value) {
        Plan plan = site == null ? null : site.knownPlan(source, target);
        return plan != null && plan.repeats(source, target, kind, bits, value);
    }

    /**
     * Begins the check of a call.
     *
     * @param index the site
     * @param description its line, name, edges, fixed ends and values
     * @return the check, to be given the other ends and the values
     */
    public Check call(int index, String description) {
        return Check.begin(site(index, description));
    }

    /**
     * Begins the check of the state that an assignment is about to cause.
     *
     * @param index the site
     * @param description its line, nodes and field
     * @return the check, to be given the target and the new value
     */
    public Check assignment(int index, String description) {
        return Check.begin(site(index, description));
    }

    /**
     * Shows an object's state, if this constructor is the one that ends its construction.
     *
     * @param index the site
     * @param description its line, nodes and class
     * @param self the object
     */
    public void constructed(int index, String description, Object self) {
        Site site = site(index, description);
        if (site.state.endsConstruction(site, self)) {
            Identity identity = Identities.find(self);
            if (identity != null) {
                identity.constructing = false;
            }
            Check.begin(site).target(self).check();
        }
    }

    /**
     * Shows a class's state at the end of its static initialiser.
     *
     * @param index the site
     * @param description its line, nodes and class
     */
    public void initialised(int index, String description) {
        Site site = site(index, description);
        Shape.of(site.target.fixed).initialised = true;
        Check.begin(site).check();
    }

    /** Only a class that lives as long as the companion may be held. Others take the way of {@link #repeats}. */
    void ignore(int index, boolean asTarget, Class<?> type) {
        if (Shape.outlives(type, companion)) {
            ignored[2 * index + (asTarget ? 1 : 0)] = type;
        }
    }

    private Site site(int index, String description) {
        Site site = sites[index];
        return site != null ? site : resolve(index, description);
    }

    /** Takes no lock, because it loads classes. Threads that race here make equal sites. */
    private Site resolve(int index, String description) {
        Startup.prepare();
        Startup.requireStack();
        Site site = Site.describe(this, index, description);
        sites[index] = site;
        return site;
    }
}
