//! JavaScript's values to the library's, and back.

use js_sys::{Array, ArrayBuffer, Float64Array, Object, Reflect};
use photism_calculators::Error;
use photism_calculators::library::{Answer, Input, OfStates, Options, Value, unit_of};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console)]
    fn warn(message: &str);
    #[wasm_bindgen(js_name = String, catch)]
    fn string_of(value: &JsValue) -> Result<String, JsValue>;
}

fn in_words(value: &JsValue) -> String {
    value.as_string().map(|text| format!("{text:?}")).or_else(|| string_of(value).ok()).unwrap_or("an object".into())
}

fn thrown(error: Error) -> JsValue {
    match error {
        Error::Input(message) => js_sys::RangeError::new(&message).into(),
        Error::Failure(message) => js_sys::Error::new(&message).into(),
    }
}

fn wrong_type(place: &str, value: &JsValue, wanted: &str) -> JsValue {
    js_sys::TypeError::new(&format!("{place}: {} is not {wanted}", in_words(value))).into()
}

fn is_list(value: &JsValue) -> bool {
    Array::is_array(value) || ArrayBuffer::is_view(value)
}

/// The elements of an array or typed array, or else the lone value.
fn items(value: &JsValue) -> Vec<JsValue> {
    if is_list(value) { Array::from(value).to_vec() } else { vec![value.clone()] }
}

/// The properties of an object that are not `undefined`.
fn entries(place: &str, value: &JsValue) -> Result<Vec<(String, JsValue)>, JsValue> {
    if !value.is_object() || is_list(value) || value.is_instance_of::<js_sys::Map>() {
        return Err(wrong_type(place, value, "a plain object"));
    }
    let pairs =
        Object::entries(value.unchecked_ref::<Object>()).to_vec().into_iter().map(Array::<JsValue>::unchecked_from_js);
    let pair = |pair: Array| Some((pair.get(0).as_string()?, Some(pair.get(1)).filter(|value| !value.is_undefined())?));
    Ok(pairs.filter_map(pair).collect())
}

fn numbers(name: &str, value: &JsValue) -> Result<Vec<f64>, JsValue> {
    if let Some(array) = value.dyn_ref::<Float64Array>() {
        return Ok(array.to_vec());
    }
    let place = |i: usize| if is_list(value) { format!("{name}[{i}]") } else { name.into() };
    let number = |(i, item): (usize, &JsValue)| item.as_f64().ok_or_else(|| wrong_type(&place(i), item, "a number"));
    items(value).iter().enumerate().map(number).collect()
}

fn option(name: &str, value: &JsValue) -> Result<Value, JsValue> {
    if let Some(flag) = value.as_bool() {
        return Ok(Value::Flag(flag));
    }
    if name == "set" && value.is_object() && !is_list(value) {
        let setting = |(key, value): (String, JsValue)| Ok(format!("{key}={}", string_of(&value)?));
        return entries(name, value)?.into_iter().map(setting).collect::<Result<_, _>>().map(Value::Texts);
    }
    let items = items(value);
    if items.iter().any(JsValue::is_string) {
        return items.iter().map(string_of).collect::<Result<_, _>>().map(Value::Texts);
    }
    numbers(name, value).map(Value::Numbers)
}

fn options(given: Option<JsValue>) -> Result<Options, JsValue> {
    let mut options = Options::default();
    for (name, value) in given.map_or(Ok(Vec::new()), |given| entries("options", &given))? {
        let value = option(&name, &value)?;
        options.insert(name, value);
    }
    Ok(options)
}

fn with_columns(table: Object, answer: &Answer) -> Result<JsValue, JsValue> {
    for (name, values) in answer.columns() {
        Reflect::set(&table, &name.into(), &Float64Array::from(values))?;
    }
    Ok(table.into())
}

pub(crate) fn of_options(
    function: fn(Options) -> Result<Answer, Error>,
    given: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    with_columns(Object::new(), &function(options(given)?).map_err(thrown)?)
}

pub(crate) fn two_of_options(
    function: fn(Options) -> Result<[Answer; 2], Error>,
    given: Option<JsValue>,
) -> Result<JsValue, JsValue> {
    let [first, second] = function(options(given)?).map_err(thrown)?;
    Ok(Array::of2(&with_columns(Object::new(), &first)?, &with_columns(Object::new(), &second)?).into())
}

pub(crate) fn of_states(function: OfStates, states: &JsValue, given: Option<JsValue>) -> Result<JsValue, JsValue> {
    let states = entries("states", states)?;
    let read = |(name, value): &(String, JsValue)| unit_of(name).map(|_| numbers(name, value)).transpose();
    let columns = states.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let count = columns.iter().flatten().map(Vec::len).find(|&length| length != 1).unwrap_or(1);
    let inputs = states.iter().zip(&columns);
    let inputs: Vec<_> =
        inputs.map(|((name, _), values)| Input { name, values: values.as_deref().unwrap_or_default() }).collect();
    let answer = function(&inputs, &[count], options(given)?).map_err(thrown)?;

    answer.remarks.iter().for_each(|remark| warn(&format!("photism: {remark}")));
    let table = Object::new();
    for (name, value) in answer.passed.iter().map(|&place| &states[place]) {
        let value = match answer.rows_each {
            Some(rows) if is_list(value) => {
                items(value).iter().flat_map(|item| std::iter::repeat_n(item, rows)).collect::<Array>().into()
            }
            _ => value.clone(),
        };
        Reflect::set(&table, &name.into(), &value)?;
    }
    with_columns(table, &answer)
}
