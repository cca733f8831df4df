import java.lang.constant.ClassDesc;

/** What is known of the value in one slot of the JVM's stack or local variables. */
sealed interface Value {
    /** A slot that holds a primitive, or nothing. */
    Value OTHER = new Other();
    /** The result of a check that stands as a condition, which returns true or throws. */
    Value CHECKED = new Other();
    Value NULL = new Null();

    /** Whether a cast to this type cannot fail. */
    boolean fits(ClassDesc target, Build build);

    record Other() implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return false;
        }
    }

    record Null() implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return true;
        }
    }

    /** An object of this type, or null. */
    record Typed(ClassDesc type) implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return build.isSubtype(type, target);
        }
    }

    /** An object that is not null, being `this` or just made. It may be the function that checks a method reference. */
    record Fresh(Value value, boolean isCheck) implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return value.fits(target, build);
        }
    }

    /** A value of which two things are known. */
    record Both(Value one, Value other) implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return one.fits(target, build) || other.fits(target, build);
        }
    }

    /** A value that comes by one of two paths. */
    record Either(Value one, Value other) implements Value {
        @Override
        public boolean fits(ClassDesc target, Build build) {
            return one.fits(target, build) && other.fits(target, build);
        }
    }

    /** This value, once it is also known to have that type. */
    default Value narrowedTo(ClassDesc type) {
        return this instanceof Fresh(Value inner, boolean isCheck) ? new Fresh(inner.narrowedTo(type), isCheck)
                : new Both(new Typed(type), this);
    }
}
