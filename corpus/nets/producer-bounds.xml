<?xml version="1.0"?>
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>producers</id>
    <formula><place-bound><place>ready</place><place>busy</place></place-bound></formula>
  </property>
  <property>
    <id>stock</id>
    <formula><place-bound><place>buffer</place></place-bound></formula>
  </property>
</property-set>
