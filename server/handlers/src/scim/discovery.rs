//! What the service says of itself (RFC 7644, section 4).

use axum::http::StatusCode;
use axum::response::Response;
use serde_json::{Value, json};

use super::answer::{Refusal, Result, answer, list};
use super::query::MAX_RESULTS;
use super::schema::{Attribute, CORE, ENTERPRISE, OWN, Rule, Shape, USER};

/// `/ServiceProviderConfig`.
pub fn config(base: &str, max_body: usize) -> Response {
    let body = json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ServiceProviderConfig"],
        "patch": {"supported": true},
        "bulk": {"supported": false, "maxOperations": 0, "maxPayloadSize": max_body},
        "filter": {"supported": true, "maxResults": MAX_RESULTS},
        "changePassword": {"supported": false},
        "sort": {"supported": false},
        "etag": {"supported": false},
        "authenticationSchemes": [{
            "type": "oauthbearertoken",
            "name": "Bearer key",
            "description": "The key that `cardpass source add` prints.",
            "primary": true,
        }],
        "meta": {
            "resourceType": "ServiceProviderConfig",
            "location": format!("{base}/ServiceProviderConfig"),
        },
    });
    answer(StatusCode::OK, &body)
}

/// `/ResourceTypes`, or the one with this id.
pub fn resource_types(base: &str, id: Option<&str>) -> Result<Response> {
    let user = json!({
        "schemas": ["urn:ietf:params:scim:schemas:core:2.0:ResourceType"],
        "id": "User",
        "name": "User",
        "description": "A person in the register.",
        "endpoint": "/Users",
        "schema": CORE,
        "schemaExtensions": ([ENTERPRISE, OWN].map(|urn| json!({"schema": urn, "required": false}))),
        "meta": {"resourceType": "ResourceType", "location": format!("{base}/ResourceTypes/User")},
    });
    all_or_one(vec![user], id, "resource type")
}

/// `/Schemas`, or the one with this id.
pub fn schemas(base: &str, id: Option<&str>) -> Result<Response> {
    let schema = |id: &str, name: &str, attributes: &[Attribute]| {
        // `externalId` is common to all resources, and so of no schema.
        let described: Value = attributes
            .iter()
            .filter(|attribute| !attribute.is_extension() && attribute.name != "externalId")
            .map(describe)
            .collect();
        json!({
            "schemas": ["urn:ietf:params:scim:schemas:core:2.0:Schema"],
            "id": id,
            "name": name,
            "attributes": described,
            "meta": {"resourceType": "Schema", "location": format!("{base}/Schemas/{id}")},
        })
    };
    let mut all = vec![schema(CORE, "User", USER)];
    for extension in USER.iter().filter(|attribute| attribute.is_extension()) {
        all.push(schema(extension.name, extension.description, extension.parts()));
    }
    all_or_one(all, id, "schema")
}

fn describe(attribute: &Attribute) -> Value {
    let mut described = json!({
        "name": attribute.name,
        "description": attribute.description,
        "type": match attribute.shape {
            Shape::Text => "string",
            Shape::Flag => "boolean",
            Shape::One(_) | Shape::Many(_) => "complex",
        },
        "multiValued": matches!(attribute.shape, Shape::Many(_)),
        "required": attribute.rule == Rule::Required,
        "caseExact": false,
        "mutability": if attribute.rule == Rule::Immutable { "immutable" } else { "readWrite" },
        "returned": "default",
        "uniqueness": match attribute.name {
            "userName" | "nationalId" => "server",
            _ => "none",
        },
    });
    if !attribute.parts().is_empty() {
        described["subAttributes"] = attribute.parts().iter().map(describe).collect();
    }
    described
}

fn all_or_one(all: Vec<Value>, id: Option<&str>, what: &str) -> Result<Response> {
    let Some(id) = id else {
        let total = all.len() as u32;
        return Ok(list(all, 1, total));
    };
    let found =
        all.iter().find(|resource| resource["id"] == id).ok_or_else(|| Refusal::not_found(what))?;
    Ok(answer(StatusCode::OK, found))
}
