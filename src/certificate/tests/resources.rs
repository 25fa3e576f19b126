//! What a check asks for, and what it reports.

use parking_lot::Mutex;
use serde_json::{Value, json};

use super::{CheckOutcome, agreed_verdicts, fixture};
use crate::ErrorKind;
use crate::certificate::{Certificate, CheckEvent, Codebook, Watch};

/// Every estimate that making the codec gives, which includes a check.
fn estimates(certificate: &Value) -> Vec<f64> {
    let asked = Mutex::new(Vec::new());
    let watch = Watch {
        memory: Box::new(|bytes| {
            asked.lock().push(bytes);
            Ok(())
        }),
        progress: Box::new(|_| Ok(())),
    };
    let certificate = Certificate::parse(&certificate.to_string()).unwrap();
    Codebook::new(&certificate, &watch).unwrap();
    asked.lock().clone()
}

fn multiply(value: &mut Value, factor: i64) {
    if let Some(number) = value.as_i64() {
        *value = (number * factor).into();
    }
    for item in value.as_array_mut().into_iter().flatten() {
        multiply(item, factor);
    }
}

/// The same code, with every score times `factor`.
fn scaled(certificate: &Value, factor: i64) -> Value {
    let mut scaled = certificate.clone();
    for (name, value) in scaled.as_object_mut().unwrap() {
        match name.as_str() {
            "parent" => *value = self::scaled(value, factor),
            "score" if certificate["parent"].is_object() => {}
            "score" | "word_scores" | "high_word_scores" | "low_max" | "high_min" | "windows" => {
                multiply(value, factor);
            }
            _ => {}
        }
    }
    scaled
}

#[test]
fn a_common_factor_of_the_scores_costs_nothing() {
    for name in ["v1/codes", "v1/parts", "v1/nested", "v2/larger-high-code"] {
        let plain: Value = serde_json::from_str(&fixture(name)).unwrap();
        let huge = scaled(&plain, 499_999);
        assert_ne!(plain, huge);
        assert_eq!(estimates(&plain), estimates(&huge), "{name}");
        assert_eq!(
            agreed_verdicts(&[huge.to_string().into()]),
            [CheckOutcome::True]
        );
    }
}

#[test]
fn every_stage_of_a_check_reports_all_of_its_work() {
    for (name, expected) in [("v1/parts", 2), ("v1/nested", 4), ("v2/two-users", 4)] {
        let stages = Mutex::new(Vec::new());
        let watch = Watch::new(Default::default(), |event| match event {
            CheckEvent::Stage(_) => stages.lock().push(0.0),
            CheckEvent::Advanced(fraction) => *stages.lock().last_mut().unwrap() += fraction,
        });
        let certificate = Certificate::parse(&fixture(name)).unwrap();
        certificate.check_within(&watch).unwrap();
        assert_eq!(stages.lock().len(), expected, "{name}");
        for &done in stages.lock().iter() {
            approx::assert_abs_diff_eq!(done, 1.0, epsilon = 1e-9);
        }
    }
}

#[test]
fn a_size_or_a_dimension_of_0_is_refused_on_parsing() {
    for pointer in [
        "/dimension",
        "/sizes/1",
        "/parent/dimension",
        "/parent/sizes/0",
    ] {
        let mut certificate: Value = serde_json::from_str(&fixture("v1/nested")).unwrap();
        *certificate.pointer_mut(pointer).unwrap() = json!(0);
        let error = Certificate::parse(&certificate.to_string()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Negative);
        assert!(error.to_string().contains("is 0"), "{error}");
    }
}
