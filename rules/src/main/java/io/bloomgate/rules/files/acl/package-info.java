/** The reader of routers' and firewalls' access lists. */
package io.bloomgate.rules.files.acl;
