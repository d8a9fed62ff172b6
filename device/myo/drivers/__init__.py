"""Sensors and drives. What the tick calls neither allocates nor waits for long."""
