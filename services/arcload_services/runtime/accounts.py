"""The people and systems that may use the gateway, and their roles."""

import hashlib
import hmac
import secrets
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from threading import Semaphore
from typing import Literal, Self, get_args

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from pydantic import Field

from arcload.model.faults import quoted, refusal
from arcload.model.fields import Record
from arcload_services.runtime import keys
from arcload_services.runtime.authorship import WITHOUT_ACCOUNTS
from arcload_services.runtime.refusals import RefusalError, checked_name, no_such
from arcload_services.runtime.store import RecordReader, Store, Transaction

Role = Literal["viewer", "reader", "sales", "planner", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that those before it may."""

Credential = Literal["password", "provider", "token"]

PASSWORD_LENGTHS = range(12, 1_001)
MOST_ATTEMPTS = 10
ATTEMPTS_SECONDS = 300
TOKEN_PREFIX = "arcload_"
HASHER = PasswordHasher()
HASHING = Semaphore(2)
"""Each hash takes 64 MB while it is worked out."""


class Account(Record):
    """A person or a system."""

    format: Literal["arcload.account/1"] = "arcload.account/1"
    name: str
    credential: Credential
    secret: str = ""
    """The hash of its password or token, or its id at the provider once it has signed in."""
    stamp: str = ""
    """Drawn anew with each secret. A session lasts only while it stays the same."""
    role: Role | None = None
    """In every plant for which it has no other."""
    plant_roles: dict[str, Role] = Field(default_factory=dict)

    @property
    def roles_in_words(self) -> str:
        """Such as "planner in yard, viewer in every other plant"."""
        roles = [f"{role} in {plant}" for plant, role in sorted(self.plant_roles.items())]
        if self.role:
            roles.append(f"{self.role} in every {'other ' if roles else ''}plant")
        return ", ".join(roles) or "no role"

    def role_in(self, plant: str) -> Role | None:
        """Its role in one plant. An admin of every plant is that of each."""
        return self.role if self.role == "admin" else self.plant_roles.get(plant, self.role)

    def has(self, role: Role, plant: str | None = None) -> bool:
        """Whether it has that role or a higher one: in a plant, or with none given in any."""
        held = [self.role, *self.plant_roles.values()] if plant is None else [self.role_in(plant)]
        return any(each in ROLES[ROLES.index(role) :] for each in held)

    def with_role(self, role: Role | None, plant: str | None) -> Self:
        """The account with another role in a plant, or with none given in every plant."""
        if plant is None:
            return self.model_copy(update={"role": role})
        if role and self.role == "admin":
            raise refusal("", f"{self.name} is admin of every plant, and so of this one too")
        roles = {**self.plant_roles, checked_name(plant, "plant"): role}
        return self.model_copy(update={"plant_roles": {p: r for p, r in roles.items() if r}})

    def with_secret(self, password: str) -> tuple[Self, str | None]:
        """The account with that password, a new token or no tie to the provider; and the token."""
        token = None
        secret = ""
        if self.credential == "password":
            secret = _password_hash(password)
        elif self.credential == "token":
            token = f"{TOKEN_PREFIX}{folded(self.name).encode().hex()}_{secrets.token_hex(24)}"
            secret = digest(token)
        return self.model_copy(update={"secret": secret, "stamp": secrets.token_hex(16)}), token


def folded(name: str) -> str:
    """A name without what makes it no other: case, spacing and the forms of its letters."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def digest(secret: str) -> str:
    """What is stored of a random secret. Unlike a password, it needs no slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def all_accounts(reader: RecordReader) -> list[Account]:
    """Every account, by name."""
    found = map(Account.model_validate_json, reader.read("HVALS", keys.ACCOUNTS))
    return sorted(found, key=lambda each: folded(each.name))


def account_named(reader: RecordReader, name: str) -> Account | None:
    """The account of that name, if there is one."""
    can_be_one = name.strip() and name.isprintable()
    return reader.record(Account, keys.ACCOUNTS, folded(name)) if can_be_one else None


def known_account(reader: RecordReader, name: str) -> Account:
    """The same, but an unknown name is refused."""
    if account := account_named(reader, name):
        return account
    raise no_such("account", name)


def save_account(tx: Transaction, account: Account) -> None:
    """Store an account."""
    tx.write("HSET", keys.ACCOUNTS, folded(account.name), account)


def add_account(store: Store, account: Account, password: str) -> str | None:
    """Store a new account, and return its token if it has one."""
    if folded(checked_name(account.name, "name")) in ("", *WITHOUT_ACCOUNTS):
        raise refusal("name", f"{quoted(account.name)} is reserved for Arcload's own use")
    account, token = account.with_secret(password)
    if not store.redis.hsetnx(keys.ACCOUNTS, folded(account.name), account.model_dump_json()):
        raise RefusalError("conflict", f"an account named {quoted(account.name)} already exists")
    return token


def change_account(store: Store, name: str, change: Callable[[Account], Account]) -> None:
    """Change an account, without overwriting anybody else's change."""
    store.transact(lambda tx: save_account(tx, change(known_account(tx, name))))


def renew_secret(store: Store, name: str, password: str) -> str | None:
    """Replace an account's secret, which ends its sessions. Return its token if it has one."""
    renewed, token = known_account(store, name).with_secret(password)
    new = {"secret": renewed.secret, "stamp": renewed.stamp}
    change_account(store, name, lambda each: each.model_copy(update=new))
    store.redis.delete(keys.attempts(digest(folded(name))))
    return token


def remove_account(store: Store, name: str) -> None:
    """Delete an account. Its revisions keep its name."""
    store.redis.hdel(keys.ACCOUNTS, folded(known_account(store, name).name))


def account_of_token(store: Store, token: str) -> Account | None:
    """The system whose token this is."""
    with suppress(ValueError):
        name = bytes.fromhex(token.removeprefix(TOKEN_PREFIX).partition("_")[0]).decode()
        account = account_named(store, name)
        if account and account.credential == "token":
            return account if hmac.compare_digest(account.secret, digest(token)) else None
    return None


def account_of_password(store: Store, name: str, password: str) -> Account | None:
    """The person whose name and password these are. An unknown name takes as long to refuse."""
    attempts = keys.attempts(digest(folded(name)))
    with store.redis.pipeline() as pipe:
        tried, _ = pipe.incr(attempts).expire(attempts, ATTEMPTS_SECONDS, nx=True).execute()
    if tried > MOST_ATTEMPTS:
        minutes = ATTEMPTS_SECONDS // 60
        raise RefusalError("busy", f"too many wrong passwords; try again in {minutes} minutes")
    account = account_named(store, name)
    account = account if account and account.credential == "password" else None
    secret = account.secret if account else _hash_of_no_password()
    with HASHING, suppress(VerificationError):
        HASHER.verify(secret, _normal(password))
        store.redis.delete(attempts)
        return account
    return None


def _password_hash(password: str) -> str:
    if len(password) not in PASSWORD_LENGTHS:
        first, last = PASSWORD_LENGTHS[0], PASSWORD_LENGTHS[-1]
        raise refusal("password", f"should have {first} to {last:,} characters")
    with HASHING:
        return HASHER.hash(_normal(password))


def _normal(password: str) -> bytes:
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _hash_of_no_password() -> str:
    return _password_hash(secrets.token_hex(16))
