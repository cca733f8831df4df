//! Copies strings and arrays from and to the JVM, and turns failures into exceptions.
//!
//! Every `unsafe` block here relies on the same facts: `Env` and the references are the arguments of the native method
//! that is running, their Java types are those that `Native.java` declares, and no exception is pending, because each
//! call that can raise one is tested at once.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use jni_sys::{JNIEnv, JNINativeInterface__1_4, jfieldID, jint, jlong, jobject, jsize, jvalue};

use crate::failure::{Failure, Result};

#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Env(*mut JNIEnv);

macro_rules! references {
    ($($name:ident),*) => {$(
        /// A local reference, which may be null.
        #[repr(transparent)]
        #[derive(Clone, Copy)]
        pub struct $name(jobject);

        impl Default for $name {
            fn default() -> Self {
                Self(null_mut())
            }
        }
    )*};
}

references!(Object, Field, ByteBuffer, Class, JavaString, StringArray, IntArray, LongArray);

impl Env {
    /// Runs the body of a native method. A failure or a panic becomes an exception, and the result is then ignored.
    #[inline]
    pub fn run<T: Default>(self, body: impl FnOnce() -> Result<T>) -> T {
        let failure = match catch_unwind(AssertUnwindSafe(body)) {
            Ok(Ok(result)) => return result,
            Ok(Err(failure)) => failure,
            Err(_) => Failure::internal("the engine panicked, so the call could not be checked"),
        };
        // If throwing fails, the JVM has raised an error of its own.
        let _ = self.throw(&failure);
        T::default()
    }

    pub fn utf16(self, string: JavaString, units: &mut Vec<u16>) -> Result<()> {
        let string = required(string.0)?;
        // SAFETY: see the module's comment; the buffer has the string's length.
        unsafe {
            let length = (self.table().GetStringLength)(self.0, string);
            units.resize(length as usize, 0);
            (self.table().GetStringRegion)(self.0, string, 0, length, units.as_mut_ptr());
        }
        Ok(())
    }

    /// For names and messages. Values keep their lone surrogates through [`Self::utf16`].
    pub fn string(self, string: JavaString) -> Result<String> {
        let mut units = Vec::new();
        self.utf16(string, &mut units)?;
        Ok(String::from_utf16_lossy(&units))
    }

    pub fn optional_string(self, string: JavaString) -> Result<Option<String>> {
        (!string.0.is_null()).then(|| self.string(string)).transpose()
    }

    /// A null array is empty.
    pub fn strings(self, array: StringArray) -> Result<Vec<String>> {
        let length = if array.0.is_null() { 0 } else { self.length(array.0) };
        let element = |index| {
            // SAFETY: see the module's comment; the index is in range.
            let element = unsafe { (self.table().GetObjectArrayElement)(self.0, array.0, index) };
            let string = self.string(JavaString(element));
            self.release(element);
            string
        };
        (0..length).map(element).collect()
    }

    /// The first `count` elements.
    pub fn longs(self, array: LongArray, count: usize) -> Result<Vec<jlong>> {
        let array = required(array.0)?;
        if count > self.length(array) as usize {
            return Err(Failure::internal("an array is too short"));
        }
        let mut longs = vec![0; count];
        // SAFETY: see the module's comment; the array and the buffer both have `count` elements.
        unsafe { (self.table().GetLongArrayRegion)(self.0, array, 0, count as jsize, longs.as_mut_ptr()) };
        Ok(longs)
    }

    pub fn new_string(self, text: &str) -> Result<JavaString> {
        let units: Vec<u16> = text.encode_utf16().collect();
        let length = java_length(units.len())?;
        // SAFETY: see the module's comment; the buffer has that length.
        self.made(unsafe { (self.table().NewString)(self.0, units.as_ptr(), length) }).map(JavaString)
    }

    pub fn new_strings(self, texts: &[impl AsRef<str>]) -> Result<StringArray> {
        let (class, length) = (self.class(c"java/lang/String")?, java_length(texts.len())?);
        // SAFETY: see the module's comment.
        let array = self.made(unsafe { (self.table().NewObjectArray)(self.0, length, class, null_mut()) })?;
        for (index, text) in (0..).zip(texts) {
            let string = self.new_string(text.as_ref())?.0;
            // SAFETY: see the module's comment; the index is in range.
            unsafe { (self.table().SetObjectArrayElement)(self.0, array, index, string) };
            self.release(string);
        }
        Ok(StringArray(array))
    }

    pub fn new_ints(self, ints: &[jint]) -> Result<IntArray> {
        let length = java_length(ints.len())?;
        // SAFETY: see the module's comment; the array and the slice have the same length.
        unsafe {
            let array = self.made((self.table().NewIntArray)(self.0, length))?;
            (self.table().SetIntArrayRegion)(self.0, array, 0, length, ints.as_ptr());
            Ok(IntArray(array))
        }
    }

    /// `owner` has the instance field, which is of a reference type.
    pub fn object_field(self, field: Field, owner: Object) -> Result<Object> {
        let (field, owner) = (self.field_id(field)?, required(owner.0)?);
        // SAFETY: see the module's comment; Java has tested the types.
        Ok(Object(unsafe { (self.table().GetObjectField)(self.0, owner, field) }))
    }

    /// `owner` has the instance field, whose type has this `letter`. A floating value comes as the bits of an `f64`.
    pub fn primitive_field(self, field: Field, owner: Object, letter: u8) -> Result<jlong> {
        let (field, owner, table) = (self.field_id(field)?, required(owner.0)?, self.table());
        // SAFETY: see the module's comment; Java has tested the types.
        Ok(unsafe {
            match letter {
                b'Z' => (table.GetBooleanField)(self.0, owner, field).into(),
                b'B' => (table.GetByteField)(self.0, owner, field).into(),
                b'S' => (table.GetShortField)(self.0, owner, field).into(),
                b'I' => (table.GetIntField)(self.0, owner, field).into(),
                b'J' => (table.GetLongField)(self.0, owner, field),
                b'F' => f64::from((table.GetFloatField)(self.0, owner, field)).to_bits().cast_signed(),
                b'D' => (table.GetDoubleField)(self.0, owner, field).to_bits().cast_signed(),
                _ => return Err(Failure::internal("a field is of an unknown type")),
            }
        })
    }

    /// Lets Java read memory that stays where it is. Java must not write to it.
    pub fn share<T: Sync>(self, memory: &'static [T]) -> Result<ByteBuffer> {
        let (address, bytes) = (memory.as_ptr().cast_mut().cast(), size_of_val(memory) as jlong);
        // SAFETY: see the module's comment; the memory outlives the buffer.
        self.made(unsafe { (self.table().NewDirectByteBuffer)(self.0, address, bytes) }).map(ByteBuffer)
    }

    fn field_id(self, field: Field) -> Result<jfieldID> {
        // SAFETY: see the module's comment.
        self.made(unsafe { (self.table().FromReflectedField)(self.0, required(field.0)?) })
    }

    /// Not `ThrowNew`, whose message must be in modified UTF-8.
    #[cold]
    fn throw(self, failure: &Failure) -> Result<()> {
        let (class, message) = match failure {
            Failure::Refusal(message) => (c"java/lang/SecurityException", message),
            Failure::Misuse(message) => (c"java/lang/IllegalArgumentException", message),
            Failure::Pending => return Ok(()),
        };
        let (class, message) = (self.class(class)?, jvalue { l: self.new_string(message)?.0 });
        // SAFETY: see the module's comment; the argument fits the constructor's signature.
        unsafe {
            let signature = c"(Ljava/lang/String;)V".as_ptr();
            let constructor = self.made((self.table().GetMethodID)(self.0, class, c"<init>".as_ptr(), signature))?;
            let exception = self.made((self.table().NewObjectA)(self.0, class, constructor, &message))?;
            (self.table().Throw)(self.0, exception);
        }
        Ok(())
    }

    fn class(self, name: &CStr) -> Result<jobject> {
        // SAFETY: see the module's comment.
        self.made(unsafe { (self.table().FindClass)(self.0, name.as_ptr()) })
    }

    fn length(self, array: jobject) -> jsize {
        // SAFETY: see the module's comment; callers have ruled out null.
        unsafe { (self.table().GetArrayLength)(self.0, array) }
    }

    fn release(self, reference: jobject) {
        // SAFETY: see the module's comment; callers do not use the reference again.
        unsafe { (self.table().DeleteLocalRef)(self.0, reference) }
    }

    /// The result of a function that raises an exception when it fails.
    fn made<T>(self, result: T) -> Result<T> {
        // SAFETY: see the module's comment; this function may be called with an exception pending.
        if unsafe { (self.table().ExceptionCheck)(self.0) } { Err(Failure::Pending) } else { Ok(result) }
    }

    fn table(&self) -> &JNINativeInterface__1_4 {
        // SAFETY: every JVM that runs Java 8 has the functions of JNI 1.4.
        unsafe { &(**self.0).v1_4 }
    }
}

fn required(reference: jobject) -> Result<jobject> {
    if reference.is_null() { Err(Failure::internal("an argument is null")) } else { Ok(reference) }
}

fn java_length(length: usize) -> Result<jsize> {
    length.try_into().map_err(|_| Failure::internal("a result is too long for Java"))
}
