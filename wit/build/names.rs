//! How WIT names, comments and type references are spelt in Rust. wit-bindgen spells them alike.

use heck::{ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use wit_parser::{Docs, Resolve, Type, TypeDef, TypeDefKind, TypeOwner};

pub fn camel(name: &str) -> Ident {
    format_ident!("{}", name.to_upper_camel_case())
}

pub fn snake(name: &str) -> Ident {
    format_ident!("{}", name.to_snake_case())
}

pub fn doc(docs: &Docs) -> TokenStream {
    let text = docs.contents.iter();
    quote!(#(#[doc = #text])*)
}

/// The name of the interface that defines a type.
pub fn owner<'a>(resolve: &'a Resolve, definition: &TypeDef) -> Option<&'a str> {
    match definition.owner {
        TypeOwner::Interface(id) => resolve.interfaces[id].name.as_deref(),
        _ => None,
    }
}

pub fn rust_type(resolve: &Resolve, ty: &Type) -> TokenStream {
    match ty {
        Type::Bool => quote!(bool),
        Type::U8 => quote!(u8),
        Type::U16 => quote!(u16),
        Type::U32 => quote!(u32),
        Type::U64 => quote!(u64),
        Type::S8 => quote!(i8),
        Type::S16 => quote!(i16),
        Type::S32 => quote!(i32),
        Type::S64 => quote!(i64),
        Type::String => quote!(String),
        Type::Id(id) => {
            let definition = &resolve.types[*id];
            match (owner(resolve, definition), &definition.name) {
                (Some(module), Some(name)) => {
                    let (module, name) = (snake(module), camel(name));
                    quote!(crate::#module::#name)
                }
                _ => structure(resolve, &definition.kind),
            }
        }
        other => panic!("the contract does not use {other:?}"),
    }
}

/// What an alias or an anonymous type stands for.
pub fn structure(resolve: &Resolve, kind: &TypeDefKind) -> TokenStream {
    match kind {
        TypeDefKind::Type(inner) => rust_type(resolve, inner),
        TypeDefKind::Option(inner) => {
            let inner = rust_type(resolve, inner);
            quote!(Option<#inner>)
        }
        TypeDefKind::List(inner) => {
            let inner = rust_type(resolve, inner);
            quote!(Vec<#inner>)
        }
        other => panic!("the contract does not use {}", other.as_str()),
    }
}
