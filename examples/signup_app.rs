//! A sign-up page on axum and SQLite: `cargo run --example signup_app --features web [ADDRESS [DATABASE]]`.
//!
//! The username `admin` is taken. The database is in memory unless you name a file.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use argon2::{Argon2, PasswordHasher};
use axum::Router;
use axum::extract::State;
use axum::response::Redirect;
use axum::routing::get;
use mannerly::prelude::*;
use mannerly::web::{Accepted, LiveForm, Rejected, Shutdown};
use mannerly::{BoxError, BuildError, Normalizer, Valid};
use rusqlite::{Connection, ffi, params};
use serde::Deserialize;

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let mut arguments = std::env::args().skip(1);
    let address = arguments.next().unwrap_or("127.0.0.1:3000".into());
    let users = Users::open(&arguments.next().unwrap_or(":memory:".into()))?;

    let shutdown = Shutdown::new();
    let signup = LiveForm::new(form(users.clone())?, sign_up).shutdown(shutdown.clone());
    let app =
        Router::new().route("/", get(Redirect::to("/signup"))).nest("/signup", signup.into_router()).with_state(users);

    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("http://{}/signup", listener.local_addr()?);
    let interrupted = async move {
        let _ = tokio::signal::ctrl_c().await;
        shutdown.finish().await;
    };
    Ok(axum::serve(listener, app).with_graceful_shutdown(interrupted).await?)
}

fn form(users: Users) -> Result<Form, BuildError> {
    let is_free = predicate_async("username_free", move |name: String| users.clone().lack(name))
        .debounce(Duration::from_millis(300))
        .message(TAKEN);
    let is_simple = regexp("^[a-z0-9_]+$").message("Use only letters, digits and _");
    let username = Field::string().required().before(Normalizer::lowercase());
    let kinds = [Choice::labelled("person", "Just me"), Choice::labelled("team", "My team")];
    let roles = [Choice::labelled("member", "Member"), Choice::labelled("admin", "Admin")];
    let teammate = Field::object([
        ("email", Field::string().required().check(email())),
        ("role", Field::string().options(roles).default("member")),
    ]);
    let team = Field::object([
        ("title", Field::string().label("Name").required()),
        ("invites", Field::list(teammate.label("Teammate")).label("People to invite").check(length_at_most(10))),
    ]);

    Form::builder()
        .name("signup")
        .title("Create your account")
        .field("username", username.check(length_at_least(3).and(length_at_most(30)).and(is_simple).and(is_free)))
        .field("email", Field::string().required().check(email()))
        .field("password", Field::password().required().hint("At least 10 characters").check(length_at_least(10)))
        .field("confirm", Field::password().label("Password again").required())
        .field("kind", Field::string().label("Who is it for?").options(kinds).default("person"))
        .field("team", team.required())
        .field("terms", Field::boolean().label("I accept the terms").check(checked().message("Tick this box to go on")))
        .validators([are(["password", "confirm"], all_equal().message("The passwords differ")).report_on("confirm")])
        .conditions([when(is("kind", equal_to("team"))).show(["team"])])
        .build()
}

const TAKEN: &str = "That name is taken";

#[derive(Deserialize)]
struct Signup {
    username: String,
    email: String,
    password: String,
    team: Option<Team>,
}

#[derive(Deserialize)]
struct Team {
    title: String,
    #[serde(default)]
    invites: Vec<Invite>,
}

#[derive(Deserialize)]
struct Invite {
    email: String,
    role: String,
}

async fn sign_up(valid: Valid, State(users): State<Users>) -> Result<Accepted, Rejected> {
    let signup: Signup = valid.deserialize()?;
    let welcome = format!("Welcome, {}. Your account is ready.", signup.username);
    match users.insert(signup).await? {
        Inserted::Done => Ok(Accepted::new().reply(welcome)),
        // Someone else took the name after it was checked. Only the unique index can know.
        Inserted::NameTaken => Err(Rejected::field("username", Issue::new("username_free").with_message(TAKEN))),
    }
}

#[derive(Clone)]
struct Users(Arc<Mutex<Connection>>);

enum Inserted {
    Done,
    NameTaken,
}

impl Users {
    fn open(path: &str) -> rusqlite::Result<Self> {
        let database = Connection::open(path)?;
        database.execute_batch(
            "CREATE TABLE IF NOT EXISTS users (
                 id INTEGER PRIMARY KEY, username TEXT NOT NULL UNIQUE, email TEXT, password_hash TEXT, team TEXT
             );
             CREATE TABLE IF NOT EXISTS invites (user INTEGER NOT NULL REFERENCES users, email TEXT, role TEXT);
             INSERT OR IGNORE INTO users (username) VALUES ('admin');",
        )?;
        Ok(Self(Arc::new(Mutex::new(database))))
    }

    async fn lack(self, name: String) -> Result<bool, BoxError> {
        let query = "SELECT NOT EXISTS (SELECT 1 FROM users WHERE username = ?)";
        self.run(move |database| database.query_row(query, [name], |row| row.get(0))).await
    }

    async fn insert(self, signup: Signup) -> Result<Inserted, BoxError> {
        let Signup { username, email, password, team } = signup;
        let hash = tokio::task::spawn_blocking(move || Argon2::default().hash_password(password.as_bytes()));
        let hash = hash.await??.to_string();
        self.run(move |database| {
            let transaction = database.transaction()?;
            let inserted = transaction.query_row(
                "INSERT INTO users (username, email, password_hash, team) VALUES (?, ?, ?, ?) RETURNING id",
                params![username, email, hash, team.as_ref().map(|team| &team.title)],
                |row| row.get::<_, i64>(0),
            );
            let user = match inserted {
                Err(rusqlite::Error::SqliteFailure(error, _))
                    if error.extended_code.get() == ffi::SQLITE_CONSTRAINT_UNIQUE =>
                {
                    return Ok(Inserted::NameTaken);
                }
                other => other?,
            };
            for invite in team.iter().flat_map(|team| &team.invites) {
                transaction
                    .execute("INSERT INTO invites VALUES (?, ?, ?)", params![user, invite.email, invite.role])?;
            }
            transaction.commit().map(|()| Inserted::Done)
        })
        .await
    }

    /// SQLite blocks, so it runs off the async threads.
    async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&mut Connection) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, BoxError> {
        let run = move || work(&mut self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner));
        Ok(tokio::task::spawn_blocking(run).await??)
    }
}
