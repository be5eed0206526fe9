"""Otolith as a service: loading what arrives, and assessing on a schedule or on demand."""
