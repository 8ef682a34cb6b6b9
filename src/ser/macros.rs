//! The parts of serde's traits that several serializers implement in the same way.

/// The name of a type, field or variant, as serde passes it.
pub(crate) type Name = &'static str;

/// Gives several of `Serializer`'s methods for scalars the same body, which is written as a closure
/// that takes the serializer and the value.
macro_rules! scalars {
    ($($method:ident($type:ty)),* => |$this:ident, $value:ident| $body:expr) => {$(
        #[allow(clippy::useless_conversion)] // The body may widen all types to the widest.
        fn $method(self, $value: $type) -> Result<Self::Ok> {
            let $this = self;
            $body
        }
    )*};
}

/// Implements some of serde's four traits for sequences, which differ only in the name of a method.
/// The type has to have the methods `push_item` and `finish`.
macro_rules! impl_sequences {
    ($type:ty: $($trait:ident::$method:ident),*) => {$(
        impl serde::ser::$trait for $type {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.push_item(value)
            }

            fn end(self) -> Result<()> {
                self.finish().map(drop)
            }
        }
    )*};
}

/// Methods of `Serializer` that ignore their arguments, and give the error of `self.refuse()`.
macro_rules! refuse {
    ($($method:ident$(<$value:ident>)?($($argument:ty),*) -> $output:ty;)*) => {$(
        fn $method$(<$value: Serialize + ?Sized>)?(self $(, _: $argument)*) -> Result<$output> {
            Err(self.refuse())
        }
    )*};
}

/// Refuses the values that can be neither a map's key nor a document.
macro_rules! refuse_structures {
    () => {
        type SerializeTupleStruct = Impossible<Self::Ok, Error>;
        type SerializeTupleVariant = Impossible<Self::Ok, Error>;
        type SerializeMap = Impossible<Self::Ok, Error>;
        type SerializeStruct = Impossible<Self::Ok, Error>;
        type SerializeStructVariant = Impossible<Self::Ok, Error>;

        refuse! {
            serialize_none() -> Self::Ok;
            serialize_unit() -> Self::Ok;
            serialize_unit_struct(Name) -> Self::Ok;
            serialize_newtype_variant<T>(Name, u32, Name, &T) -> Self::Ok;
            serialize_tuple_struct(Name, usize) -> Self::SerializeTupleStruct;
            serialize_tuple_variant(Name, u32, Name, usize) -> Self::SerializeTupleVariant;
            serialize_map(Option<usize>) -> Self::SerializeMap;
            serialize_struct(Name, usize) -> Self::SerializeStruct;
            serialize_struct_variant(Name, u32, Name, usize) -> Self::SerializeStructVariant;
        }
    };
}

pub(crate) use {impl_sequences, refuse, refuse_structures, scalars};
